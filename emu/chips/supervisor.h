/*
 * The Z80 Project Mark 2's supervisor PIC, as the Z80 sees it: settings in EEPROM, a reset command
 * and an SD card, which it can only read. It answers at once. Its debug port is left out.
 */
#ifndef EMU_CHIPS_SUPERVISOR_H
#define EMU_CHIPS_SUPERVISOR_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/drives.h"

enum {
    SUPERVISOR_SETTINGS = 256,
    SUPERVISOR_LONGEST_REPLY = 1 + DZFS_SECTOR_SIZE + 2
};

struct supervisor {
    uint8_t settings[SUPERVISOR_SETTINGS];
    uint8_t request[5];
    uint8_t request_length;
    uint8_t reply[SUPERVISOR_LONGEST_REPLY];
    uint16_t reply_length, reply_position;
};

/* The state at power-on: boot from the SD card, at 5 MHz. */
void supervisor_init(struct supervisor *pic);

/* Drops any command or reply, and keeps the settings. */
void supervisor_reset(struct supervisor *pic);

/* The Z80's clock rate that the settings ask for. It takes effect at a reset. */
uint32_t supervisor_clock_rate(const struct supervisor *pic);

/*
 * Takes a command or argument, unless a reply is waiting. The card is the first image in `drives`.
 * Returns true if the board should now reset.
 */
bool supervisor_write(struct supervisor *pic, const struct drives *drives, uint8_t value);

bool supervisor_has_reply(const struct supervisor *pic);

/* The next byte of the reply, or 0xFF. */
uint8_t supervisor_read(struct supervisor *pic);

#endif
