/* The time that an emulated clock chip shows: the host's, or the one that --clock gives. */
#ifndef TOOLS_HOST_WALL_CLOCK_H
#define TOOLS_HOST_WALL_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Zeroed, it follows the host's local time. */
struct wall_clock {
    bool is_set;
    bool runs; /* with the machine's time, from `start` */
    int64_t start;
};

/* Sets it from an ISO 8601 date, with or without a time, in the years 2000 to 2099. */
bool wall_clock_set(struct wall_clock *clock, const char *text);

/* As struct machine_host's `now`. */
int64_t wall_clock_now(const struct wall_clock *clock, uint64_t uptime);

#endif
