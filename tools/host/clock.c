#include "tools/host/clock.h"

#include "tools/cli/output.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

bool clock_start(struct clock *clock)
{
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    *clock = (struct clock){.reproducible = epoch && *epoch, .now = time(NULL)};
    if (!epoch || !*epoch)
        return true;
    char *end;
    errno = 0;
    long long seconds = strtoll(epoch, &end, 10);
    clock->now = (time_t)seconds;
    if (isdigit((unsigned char)*epoch) && !*end && !errno && clock->now == seconds)
        return true;
    cli_error("SOURCE_DATE_EPOCH must be a number of seconds since 1970, not '%s'", epoch);
    return false;
}

static time_t limited(const struct clock *clock, time_t instant)
{
    return clock->reproducible && instant > clock->now ? clock->now : instant;
}

struct dzfs_time clock_to_disk(const struct clock *clock, time_t instant)
{
    return dzfs_time_from_unix(limited(clock, instant), clock->reproducible);
}

time_t clock_to_host(const struct clock *clock, struct dzfs_time time)
{
    return limited(clock, dzfs_time_to_unix(time, clock->reproducible));
}

struct dzfs_time clock_limit(const struct clock *clock, struct dzfs_time time)
{
    return clock->reproducible ? clock_to_disk(clock, clock_to_host(clock, time)) : time;
}
