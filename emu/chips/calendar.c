#include "emu/chips/calendar.h"

#include <time.h>

enum {
    TM_YEAR_2000 = 100,
    WEEK = 7
};

struct date calendar_get(const struct calendar *calendar, int64_t now)
{
    time_t instant = (time_t)(now + calendar->offset);
    struct tm tm = {0};
    gmtime_r(&instant, &tm);
    return (struct date){
        .year = (uint8_t)(tm.tm_year % 100),
        .month = (uint8_t)(tm.tm_mon + 1),
        .day = (uint8_t)tm.tm_mday,
        .weekday = (uint8_t)((tm.tm_wday + calendar->weekday_shift) % WEEK + 1),
        .hour = (uint8_t)tm.tm_hour,
        .minute = (uint8_t)tm.tm_min,
        .second = (uint8_t)tm.tm_sec,
    };
}

void calendar_set(struct calendar *calendar, int64_t now, struct date date)
{
    struct tm tm = {
        .tm_year = TM_YEAR_2000 + date.year,
        .tm_mon = date.month - 1,
        .tm_mday = date.day,
        .tm_hour = date.hour,
        .tm_min = date.minute,
        .tm_sec = date.second,
    };
    calendar->offset = timegm(&tm) - now;
    calendar->weekday_shift = (uint8_t)((date.weekday + WEEK - 1 - tm.tm_wday) % WEEK);
}
