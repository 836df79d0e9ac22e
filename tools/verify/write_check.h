/* `dzfs verify --write`: the guest saves, renames and deletes on an overlay, and libdzfs checks. */
#ifndef TOOLS_VERIFY_WRITE_CHECK_H
#define TOOLS_VERIFY_WRITE_CHECK_H

#include "tools/guest/shell.h"

enum {
    WRITE_CHECK_STEPS = 3
};

struct write_check {
    struct write_verdict {
        const char *command; /* "save", "rename" or "delete" */
        bool ok;
        char reason[SHELL_REASON_SIZE];
    } steps[WRITE_CHECK_STEPS];
    uint64_t tstates;
};

/* Leaves `disk` unchanged. Returns 0, or the libdzfs error that kept the check from running. */
int write_check_run(struct write_check *check, const struct firmware *firmware,
                    struct dzfs_device *disk);

#endif
