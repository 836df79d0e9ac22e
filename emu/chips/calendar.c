#include "emu/chips/calendar.h"

#include <time.h>

static struct date host_date(int64_t now)
{
    time_t instant = (time_t)now;
    struct tm tm = {0};
    gmtime_r(&instant, &tm);
    return (struct date){
        .year = (uint8_t)(tm.tm_year % 100),
        .month = (uint8_t)(tm.tm_mon + 1),
        .day = (uint8_t)tm.tm_mday,
        .weekday = (uint8_t)(tm.tm_wday + 1),
        .hour = (uint8_t)tm.tm_hour,
        .minute = (uint8_t)tm.tm_min,
        .second = (uint8_t)tm.tm_sec,
    };
}

/*
 * Moves a counter on, from `last` round to `first`, and returns how often it wrapped. A value
 * beyond `last` wraps at its first step.
 */
static int64_t count(uint8_t *counter, int64_t steps, int first, int last)
{
    if (steps <= 0)
        return 0;
    int value = *counter, period = last - first + 1;
    int64_t position = (value < last ? value : last) - first + steps;
    *counter = (uint8_t)(first + position % period);
    return position / period;
}

static int month_length(const struct date *date)
{
    int month = date->month;
    if (month == 2)
        return date->year % 4 == 0 ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

struct date calendar_get(const struct calendar *calendar, int64_t now)
{
    if (!calendar->set)
        return host_date(now);
    struct date date = calendar->date;
    int64_t minutes = count(&date.second, now - calendar->set_at, 0, 59);
    int64_t hours = count(&date.minute, minutes, 0, 59);
    int64_t days = count(&date.hour, hours, 0, 23);
    count(&date.weekday, days, 1, 7);
    for (; days > 0; days--) {
        int64_t months = count(&date.day, 1, 1, month_length(&date));
        count(&date.year, count(&date.month, months, 1, 12), 0, 99);
    }
    return date;
}

void calendar_set(struct calendar *calendar, int64_t now, struct date date)
{
    *calendar = (struct calendar){.set = true, .date = date, .set_at = now};
}
