/* The heart of `dzfs verify`: has the guest list and load every file, and compares with libdzfs. */
#ifndef TOOLS_VERIFY_READ_CHECK_H
#define TOOLS_VERIFY_READ_CHECK_H

#include "tools/guest/shell.h"

struct verdict {
    struct dzfs_stat file;
    bool ok;
    char reason[SHELL_REASON_SIZE];
};

struct read_check {
    dzfs_volume *volume;
    const struct shell *booted; /* every file starts from this state, so none can affect another */
    unsigned threads;
    void (*progress)(size_t done, size_t total); /* may be NULL; one thread calls it at a time */

    struct verdict *verdicts; /* one for each file that is not deleted; free() it */
    size_t count;
    uint64_t tstates; /* the same for any number of threads */
    bool listed;      /* the guest came back from listing the disk; if not, this says why */
    char catalogue_fault[SHELL_REASON_SIZE];
};

/* Fills in the fields from `verdicts` on. False if memory ran out. */
bool read_check_run(struct read_check *check);

#endif
