/* Each kind of damage, with its code and severity, and what its repair must give. */
#ifndef TESTS_DZFS_DAMAGES_H
#define TESTS_DZFS_DAMAGES_H

#include "tests/dzfs/fixture.h"

/* The disk that is damaged. */
#define DAMAGE_SLOTS 26
#define DAMAGE_FILES 18
#define DAMAGE_SIZE 700

struct damage {
    void (*inflict)(struct dzfs_device *device);
    const char *code;
    int slot;
    bool error;
    const char *name; /* after the repair, this file... */
    size_t size;      /* ...has this many bytes... */
    uint64_t seed;    /* ...of this kind */
};

extern const struct damage damages[];
extern const size_t damage_count;

#endif
