/* Host times to disk times and back: local, or as SOURCE_DATE_EPOCH asks. */
#ifndef TOOLS_HOST_CLOCK_H
#define TOOLS_HOST_CLOCK_H

#include "dzfs/dzfs.h"

struct clock {
    bool reproducible; /* times are UTC, and no later than `now` */
    time_t now;
};

/* Returns false after reporting a malformed SOURCE_DATE_EPOCH. */
bool clock_start(struct clock *clock);

struct dzfs_time clock_to_disk(const struct clock *clock, time_t instant);
time_t clock_to_host(const struct clock *clock, struct dzfs_time time);

/* A disk time, made no later than SOURCE_DATE_EPOCH. */
struct dzfs_time clock_limit(const struct clock *clock, struct dzfs_time time);

#endif
