/* Shares a list of jobs among threads, each with its own copy of a booted machine. */
#ifndef TOOLS_VERIFY_POOL_H
#define TOOLS_VERIFY_POOL_H

#include "tools/guest/shell.h"

struct pool {
    const struct shell *booted;
    unsigned threads;
    /* May be NULL. One thread calls it at a time. `doing` is a phrase such as "Loading file". */
    void (*progress)(const char *doing, size_t done, size_t total);
    uint64_t tstates; /* spent in all jobs so far; the same for any number of threads */
};

/* One job. `shell` is in the booted state, so that no job can affect another. */
typedef void pool_job(void *context, struct shell *shell, size_t index);

/* Does jobs 0 to `count` - 1, in any order. False if memory ran out, and none was done. */
bool pool_run(struct pool *pool, const char *doing, size_t count, pool_job *job, void *context);

#endif
