#include "dzfs/layout/stamp.h"

#define FIRST_YEAR 2000
#define LAST_YEAR 2127

static const struct dzfs_time earliest = {FIRST_YEAR, 1, 1, 0, 0, 0};
static const struct dzfs_time latest = {LAST_YEAR, 12, 31, 23, 59, 58};

static unsigned days_in_month(unsigned year, unsigned month)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 && year != 2100 ? 1U : 0U);
}

bool dzfs_time_valid(struct dzfs_time time)
{
    return time.year >= FIRST_YEAR && time.year <= LAST_YEAR && time.month >= 1 &&
           time.month <= 12 && time.day >= 1 && time.day <= days_in_month(time.year, time.month) &&
           time.hour < 24 && time.minute < 60 && time.second < 60;
}

struct dzfs_time dzfs_time_from_unix(time_t instant, bool utc)
{
    struct tm tm;
    if (!(utc ? gmtime_r(&instant, &tm) : localtime_r(&instant, &tm)))
        return instant < 0 ? earliest : latest;
    if (tm.tm_year < FIRST_YEAR - 1900)
        return earliest;
    if (tm.tm_year > LAST_YEAR - 1900)
        return latest;
    return (struct dzfs_time){
        .year = (uint16_t)(tm.tm_year + 1900),
        .month = (uint8_t)(tm.tm_mon + 1),
        .day = (uint8_t)tm.tm_mday,
        .hour = (uint8_t)tm.tm_hour,
        .minute = (uint8_t)tm.tm_min,
        .second = (uint8_t)(tm.tm_sec < 60 ? tm.tm_sec : 59),
    };
}

time_t dzfs_time_to_unix(struct dzfs_time time, bool utc)
{
    if (!dzfs_time_valid(time))
        time = earliest;
    struct tm tm = {
        .tm_year = time.year - 1900,
        .tm_mon = time.month - 1,
        .tm_mday = time.day,
        .tm_hour = time.hour,
        .tm_min = time.minute,
        .tm_sec = time.second,
        .tm_isdst = -1,
    };
    return utc ? timegm(&tm) : mktime(&tm);
}

struct dzfs_time dzfs_time_now(void)
{
    return dzfs_time_from_unix(time(NULL), false);
}

struct dzfs_time dzfs_stamp_decode(struct stamp stamp)
{
    struct dzfs_time time = {
        .year = (uint16_t)(FIRST_YEAR + (stamp.date >> 9)),
        .month = (uint8_t)(stamp.date >> 5 & 15),
        .day = (uint8_t)(stamp.date & 31),
        .hour = (uint8_t)(stamp.time >> 11),
        .minute = (uint8_t)(stamp.time >> 5 & 63),
        .second = (uint8_t)((stamp.time & 31) * 2),
    };
    if (time.second == 60)
        time.second = 58;
    return dzfs_time_valid(time) ? time : (struct dzfs_time){0};
}

struct stamp dzfs_stamp_encode(struct dzfs_time time)
{
    return (struct stamp){
        .time = (uint16_t)(time.hour << 11 | time.minute << 5 | time.second / 2),
        .date = (uint16_t)((time.year - FIRST_YEAR) << 9 | time.month << 5 | time.day),
    };
}

bool dzfs_stamp_valid(struct stamp stamp)
{
    struct dzfs_time time = dzfs_stamp_decode(stamp);
    return time.year && dzfs_stamp_equal(dzfs_stamp_encode(time), stamp);
}

struct stamp dzfs_stamp_swapped(struct stamp stamp)
{
    return (struct stamp){(uint16_t)(stamp.time << 8 | stamp.time >> 8),
                          (uint16_t)(stamp.date << 8 | stamp.date >> 8)};
}
