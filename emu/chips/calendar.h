/*
 * What the clock chips share: a date and time that the guest can set. Until it does, they are the
 * host's `now`, which counts wall-clock seconds since 1970 with no time zone.
 *
 * The fields are separate counters, as in the chips. Each keeps what was written to it, even 31 in
 * November, until the one below carries into it.
 */
#ifndef EMU_CHIPS_CALENDAR_H
#define EMU_CHIPS_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

struct date {
    uint8_t year; /* in the century from 2000 */
    uint8_t month, day;
    uint8_t weekday; /* Sunday is 1 */
    uint8_t hour;    /* 0 to 23 */
    uint8_t minute, second;
};

/* Starts as all zeros. */
struct calendar {
    bool set; /* to `date`, when the host's time was `set_at` */
    struct date date;
    int64_t set_at;
};

struct date calendar_get(const struct calendar *calendar, int64_t now);
void calendar_set(struct calendar *calendar, int64_t now, struct date date);

/* The chips' registers are in BCD. In the 12-hour form, the bit `pm` marks the afternoon. */

static inline uint8_t to_bcd(uint8_t value)
{
    return (uint8_t)(value / 10 << 4 | value % 10);
}

static inline uint8_t from_bcd(uint8_t bcd)
{
    return (uint8_t)((bcd >> 4) * 10 + (bcd & 0x0F));
}

/* Leaves a register alone until its value changes, so that even a digit above 9 reads back. */
static inline void update_bcd(uint8_t *bcd, uint8_t value)
{
    if (from_bcd(*bcd) != value)
        *bcd = to_bcd(value);
}

static inline uint8_t to_12_hour(uint8_t hour, uint8_t pm)
{
    return to_bcd((uint8_t)((hour + 11) % 12 + 1)) | (hour < 12 ? 0 : pm);
}

static inline uint8_t from_12_hour(uint8_t bcd, uint8_t pm)
{
    return (uint8_t)(from_bcd(bcd & 0x1F) % 12 + (bcd & pm ? 12 : 0));
}

#endif
