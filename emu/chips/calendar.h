/*
 * What the clock chips share: a date and time that the guest can set. It is kept as a distance from
 * the host's `now`, which counts wall-clock seconds since 1970 with no time zone.
 */
#ifndef EMU_CHIPS_CALENDAR_H
#define EMU_CHIPS_CALENDAR_H

#include <stdint.h>

struct calendar {
    int64_t offset;
    uint8_t weekday_shift; /* clock chips count weekdays apart from dates */
};

struct date {
    uint8_t year; /* in the century from 2000 */
    uint8_t month, day;
    uint8_t weekday; /* Sunday is 1 */
    uint8_t hour, minute, second;
};

struct date calendar_get(const struct calendar *calendar, int64_t now);

/* A field beyond its range carries into the next. */
void calendar_set(struct calendar *calendar, int64_t now, struct date date);

static inline uint8_t to_bcd(uint8_t value)
{
    return (uint8_t)(value / 10 << 4 | value % 10);
}

static inline uint8_t from_bcd(uint8_t bcd)
{
    return (uint8_t)((bcd >> 4) * 10 + (bcd & 0x0F));
}

#endif
