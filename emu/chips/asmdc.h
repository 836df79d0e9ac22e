/*
 * David Asta's Arduino Serial Multi-Device Controller: disk images on an SD card, a floppy drive, a
 * clock and its NVRAM, behind a byte stream. It knows nothing of the line that carries the bytes.
 *
 * Left out: time, so it is never busy; a floppy's tracks and sides; and the contents of the NVRAM,
 * which the protocol can test and clear but not read or write.
 *
 * It differs from the firmware, as read from its source, in these ways:
 * - Every sector of a card's image works. The firmware builds the number in a signed 16-bit int, so
 *   from 32,768 up its seek fails, and it transfers whatever follows the sector before.
 * - A failed transfer on the card sets the status bit. The firmware never sets it.
 * - A floppy image is its sectors in order. The firmware puts 0-323 on side 0 and all the rest on
 *   side 1, where 1,764-2,879 land on 324-1,439. It counts 18 sectors to a track at either density.
 * - The floppy drive starts at the density of the disk that is in it, not always at high density.
 * - It runs each command as its last byte comes. The firmware gathers 520 bytes, or until 100 ms of
 *   silence, and pads an unfinished command with zeros. `dzfs serve` drops such a command.
 */
#ifndef EMU_CHIPS_ASMDC_H
#define EMU_CHIPS_ASMDC_H

#include "emu/chips/calendar.h"
#include "emu/drives.h"

enum {
    ASMDC_FLOPPY_DD_SECTORS = 1440,
    ASMDC_FLOPPY_HD_SECTORS = 2880,
    ASMDC_FLOPPY_SAFE_SECTORS = 1764, /* the firmware gives only these a place of their own */
    ASMDC_LONGEST_COMMAND = 4 + DZFS_SECTOR_SIZE,
    ASMDC_REPLY_ROOM = 2048 /* replies that the guest leaves unread beyond this are lost */
};

struct asmdc {
    bool one_image; /* the protocol of November 2022: no unit bytes, image count or image info */
    struct calendar calendar;

    uint16_t closed; /* a bit a unit */
    bool card_failed;
    uint8_t floppy_error;
    uint16_t floppy_sectors;          /* at the density that was asked for; 0 if none was */
    uint8_t sector[DZFS_SECTOR_SIZE]; /* the last one read, which a failed read sends again */

    uint8_t request[ASMDC_LONGEST_COMMAND];
    uint16_t request_length;
    uint8_t reply[ASMDC_REPLY_ROOM];
    uint16_t reply_head, reply_length;
};

/* What a byte would mean at the start of a command. */
struct asmdc_command {
    uint16_t length; /* in all; 0 if the byte is no command */
    bool replies;
    bool harmful; /* it changes a disk or the clock, or closes an image */
};

struct asmdc_command asmdc_describe(const struct asmdc *asmdc, uint8_t code);

/* Notes that a command was lost on its way here, so that the status of a write shows it. */
void asmdc_fail(struct asmdc *asmdc, uint8_t code);

/* Restarts the controller. Its clock and `one_image` stay. */
void asmdc_reset(struct asmdc *asmdc);

/* Takes a byte, and runs the command that it completes. See calendar.h for `now`. */
void asmdc_receive(struct asmdc *asmdc, const struct drives *drives, uint8_t byte, int64_t now);

/* The next byte of the replies, or -1. */
int asmdc_transmit(struct asmdc *asmdc);

/* Forgets a half-received command and opens every image, as for a machine that has restarted. */
void asmdc_resynchronise(struct asmdc *asmdc);

#endif
