/* Has the guest list and load every file, and compares the result with what libdzfs reads. */
#ifndef TOOLS_VERIFY_READ_CHECK_H
#define TOOLS_VERIFY_READ_CHECK_H

#include "tools/verify/pool.h"
#include "tools/verify/verdict.h"

struct read_check {
    struct verdict *verdicts; /* one for each file that is not deleted; free() it */
    size_t count;
    bool listed; /* the guest came back from listing the disk; if not, this says why */
    char catalogue_fault[SHELL_REASON_SIZE];
};

/* Fills in a zeroed `check`. `volume` is the disk that the pool's machine has. 0 or -ENOMEM. */
int read_check_run(struct read_check *check, dzfs_volume *volume, struct pool *pool);

#endif
