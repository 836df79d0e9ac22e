/*
 * David Asta's Arduino Serial Multi-Device Controller: disk images on an SD card, a floppy drive, a
 * clock and its NVRAM, behind a byte stream. It knows nothing of the line that carries the bytes.
 *
 * It is never busy. The floppy drive starts at the density of the disk that is in it. The protocol
 * can test and clear the NVRAM but not read or write it, so it has no contents here.
 */
#ifndef EMU_CHIPS_ASMDC_H
#define EMU_CHIPS_ASMDC_H

#include "emu/chips/calendar.h"
#include "emu/drives.h"

enum {
    ASMDC_FLOPPY_DD_SECTORS = 1440,
    ASMDC_FLOPPY_HD_SECTORS = 2880,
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

    uint8_t request[4 + DZFS_SECTOR_SIZE];
    uint16_t request_length;
    uint8_t reply[ASMDC_REPLY_ROOM];
    uint16_t reply_head, reply_length;
};

/* Restarts the controller. Its clock and `one_image` stay. */
void asmdc_reset(struct asmdc *asmdc);

/* Takes a byte, and runs the command that it completes. See calendar.h for `now`. */
void asmdc_receive(struct asmdc *asmdc, const struct drives *drives, uint8_t byte, int64_t now);

/* The next byte of the replies, or -1. */
int asmdc_transmit(struct asmdc *asmdc);

/* Forgets a half-received command and opens every image, as for a machine that has restarted. */
void asmdc_resynchronise(struct asmdc *asmdc);

#endif
