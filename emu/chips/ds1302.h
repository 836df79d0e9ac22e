/*
 * Dallas DS1302 clock with 31 bytes of NVRAM, driven a pin at a time: single and burst transfers,
 * 12 or 24 hours, clock halt and write protection.
 *
 * Left out: the least times between changes of the pins. The trickle charger is only a register.
 */
#ifndef EMU_CHIPS_DS1302_H
#define EMU_CHIPS_DS1302_H

#include "emu/chips/calendar.h"

#include <stdbool.h>

enum {
    DS1302_REGISTERS = 9,
    DS1302_RAM = 31
};

struct ds1302 {
    struct calendar calendar;
    uint8_t registers[DS1302_REGISTERS]; /* as they stood when the transfer began */
    uint8_t burst[DS1302_REGISTERS];
    uint8_t ram[DS1302_RAM];

    bool clock;
    bool output;
    uint8_t shift, bits; /* the byte in transit, and how much of it has gone */
    bool has_command;
    uint8_t command;
    uint8_t count; /* bytes since the command */
};

struct ds1302_pins {
    bool enable, clock, data;
};

/* Starts it running in 24-hour mode at the host's time, with its NVRAM zero. */
void ds1302_init(struct ds1302 *rtc);

/* Sets the inputs. See calendar.h for `now`. */
void ds1302_drive(struct ds1302 *rtc, struct ds1302_pins pins, int64_t now);

/* The level that the chip puts on the data pin; high when it is not sending. */
bool ds1302_output(const struct ds1302 *rtc);

#endif
