#include "tools/host/wall_clock.h"

#include <string.h>
#include <time.h>

static bool parse(const char *text, struct tm *tm)
{
    static const char *const formats[] = {"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S",
                                          "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d"};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        *tm = (struct tm){0};
        const char *rest = strptime(text, formats[i], tm);
        /* The machine has no time zone, so it shows the digits whatever zone follows them. */
        struct tm zone = {0};
        if (rest && *rest && i == 0)
            rest = strptime(rest, "%z", &zone);
        if (rest && !*rest)
            return true;
    }
    return false;
}

bool wall_clock_set(struct wall_clock *clock, const char *text)
{
    struct tm tm;
    if (!parse(text, &tm) || tm.tm_year < 100 || tm.tm_year > 199)
        return false;
    int day = tm.tm_mday;
    clock->start = timegm(&tm);
    clock->is_set = true;
    return tm.tm_mday == day; /* else it was a day such as 30 February */
}

int64_t wall_clock_now(const struct wall_clock *clock, uint64_t uptime)
{
    if (clock->is_set)
        return clock->start + (clock->runs ? (int64_t)uptime : 0);
    time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    return now + local.tm_gmtoff;
}
