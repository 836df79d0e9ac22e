/*
 * Benchmarq bq4845 real-time clock: BCD time and date, 12 or 24 hours, held updates and the alarm.
 * The battery is always good. Left out: the periodic interrupt, the watchdog and daylight saving.
 */
#ifndef EMU_CHIPS_BQ4845_H
#define EMU_CHIPS_BQ4845_H

#include "emu/chips/calendar.h"

#include <stdbool.h>

enum {
    BQ4845_REGISTERS = 16
};

struct bq4845 {
    struct calendar calendar;
    uint8_t registers[BQ4845_REGISTERS];
    bool time_written; /* while updates were held */
};

/* Starts it running in 24-hour mode, at the host's time. */
void bq4845_init(struct bq4845 *rtc);

/* `address` is taken modulo 16. See calendar.h for `now`. */
uint8_t bq4845_read(struct bq4845 *rtc, unsigned address, int64_t now);
void bq4845_write(struct bq4845 *rtc, unsigned address, uint8_t value, int64_t now);

/* Compares the alarm. A board that wires up the interrupt calls this once a second. */
void bq4845_tick(struct bq4845 *rtc, int64_t now);

/* True while the interrupt line is asserted. Reading the flags releases it. */
bool bq4845_interrupt(const struct bq4845 *rtc);

#endif
