/* Changes to a sound disk, for the tests that interrupt them. */
#ifndef TESTS_DZFS_CHANGES_H
#define TESTS_DZFS_CHANGES_H

#include "tests/dzfs/fixture.h"

#define CHANGE_SLOTS 40
#define CHANGE_SIZE 700 /* two sectors, so that a torn file shows */

struct scenario {
    const char *name;
    uint32_t files; /* f0, f1 and so on, there from the start */
    unsigned flags;
    void (*prepare)(struct dzfs_device *device); /* optional */
    int (*change)(dzfs_volume *volume);
    int (*then)(dzfs_volume *volume); /* optional, with no sync before it */
    const char *moved;                /* a file whose bytes must stay under some name */
    const char *loose;                /* a new file that a lazy volume may leave wrong */
    bool killed;        /* `then` is another program's, and the first one never synced */
    bool keeps_deleted; /* a deleted file keeps its bytes for as long as it is listed */
    bool misplaced;     /* some data is outside its own block, so a repair may add rescued files */
    bool sets_failures; /* `change` makes the device fail, so the test must not */
    bool single;        /* `change` is one call, so a failure must leave every file as it was */
};

extern const struct scenario scenarios[];
extern const size_t scenario_count;

#endif
