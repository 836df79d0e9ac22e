/*
 * Benchmarq bq4845 real-time clock: BCD time and date, 12 or 24 hours, held updates, the alarm
 * and the periodic flag, each of which can interrupt.
 *
 * Left out: the watchdog, daylight saving and power failure. The battery is always good.
 */
#ifndef EMU_CHIPS_BQ4845_H
#define EMU_CHIPS_BQ4845_H

#include "emu/chips/calendar.h"

#include <stdbool.h>

enum {
    BQ4845_REGISTERS = 16,
    BQ4845_CRYSTAL_HZ = 32768
};

struct bq4845 {
    struct calendar calendar;
    uint8_t registers[BQ4845_REGISTERS];
    bool time_written; /* while updates were held */
    uint64_t cycles;   /* of the crystal, at the last bq4845_advance() */
    int64_t now;       /* and the time then */
};

/* Starts it running in 24-hour mode, at the host's time. See calendar.h for `now`. */
void bq4845_init(struct bq4845 *rtc, int64_t now);

/* `address` is taken modulo 16. */
uint8_t bq4845_read(struct bq4845 *rtc, unsigned address, int64_t now);
void bq4845_write(struct bq4845 *rtc, unsigned address, uint8_t value, int64_t now);

/*
 * Sets the flags that fell due since the last call; call it before each access. `cycles` counts the
 * crystal's, in the machine's time, so flags come even while the host holds `now` still.
 */
void bq4845_advance(struct bq4845 *rtc, uint64_t cycles, int64_t now);

/* The next count of cycles at which the chip may interrupt. */
uint64_t bq4845_next_interrupt(const struct bq4845 *rtc);

/* True while the interrupt line is asserted. Reading the flags releases it. */
bool bq4845_interrupt(const struct bq4845 *rtc);

#endif
