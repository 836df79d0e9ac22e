/*
 * The disk that a controller sees in one drive: a shared image, perhaps under a snapshot, perhaps
 * one partition of it; or a device that the caller lends. It prints nothing.
 */
#ifndef TOOLS_DRIVES_MEDIUM_H
#define TOOLS_DRIVES_MEDIUM_H

#include "dzfs/device/share.h"

struct medium {
    struct dzfs_device device; /* for the controller. It stays put while the layers are rebuilt */
    struct dzfs_share *share;  /* NULL for a borrowed device */
    struct dzfs_device *overlay, *partition_disk; /* each may be NULL */
    struct dzfs_device *top;                      /* NULL while the image cannot be used */
    bool writable;                                /* writes reach the image */
    bool snapshot;
    unsigned partition;
};

/* Opens the image, and leaves it locked. Call medium_close() either way. */
int medium_open(struct medium *medium, const char *path, bool protected, bool snapshot,
                unsigned partition);

void medium_borrow(struct medium *medium, struct dzfs_device *device);

/*
 * As dzfs_share_lock(). After DZFS_SHARE_CHANGED or worse, a snapshot has lost its writes. That may
 * be so even if there is an error.
 */
int medium_lock(struct medium *medium, bool wait, enum dzfs_share_change *change);

bool medium_is_locked(const struct medium *medium);

/* Stores nothing. */
void medium_close(struct medium *medium);

#endif
