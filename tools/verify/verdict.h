/* What verify has found out about one file. */
#ifndef TOOLS_VERIFY_VERDICT_H
#define TOOLS_VERIFY_VERDICT_H

#include "emu/observe/debug/guards.h"
#include "emu/observe/debug/trail.h"
#include "tools/guest/shell.h"

enum run_outcome {
    RUN_NOT_TRIED,
    RUN_RETURNED, /* to the shell */
    RUN_WANTS_KEY,
    RUN_STILL_RUNNING, /* when its time was up */
    RUN_HALTED,
    RUN_CRASHED
};

struct verdict {
    struct dzfs_stat file;
    char typed_name[DZFS_NAME_MAX + 1]; /* what to type for it; empty if no one could */
    bool ok;
    char reason[SHELL_REASON_SIZE];

    enum run_outcome outcome;
    struct trail trail; /* for RUN_CRASHED: where control left the program */
    /* The first of each kind that the guards found. */
    struct guard_finding findings[8];
    unsigned finding_count;
};

#endif
