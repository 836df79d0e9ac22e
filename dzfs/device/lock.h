/*
 * The lock on an image: flock(2), for one writer or many readers. Record locks on bytes far beyond
 * any image serve as marks: "the holder is syncing", "it is making progress", "someone is waiting".
 */
#ifndef DZFS_DEVICE_LOCK_H
#define DZFS_DEVICE_LOCK_H

#include "dzfs/device/device.h"
#include "dzfs/device/location.h"

#include <sys/stat.h>

struct dzfs_lock {
    int fd;       /* the file or block device with the bytes */
    int loop_fd;  /* the loop device in front of it, which is locked too; or -1 */
    int claim_fd; /* a writer's O_EXCL on a block device, against the kernel's mounts; or -1 */
    struct stat status; /* of `fd`, when its contents were last known */
    uint32_t tag;       /* the location's; 0 for a new image, which is not signed */
    uint32_t progress;  /* how often it has been marked */
    bool writable;      /* how `fd` was opened */
    bool written;       /* since it was locked or signed */
};

/* The first member of a back end that lives in a host file. */
struct dzfs_locked_device {
    struct dzfs_device device;
    struct dzfs_lock lock;
};

/* Opens and locks a regular file or block device. `wait` is as dzfs_device_open() describes. */
int dzfs_lock_open(const struct dzfs_location *location, bool writable, bool wait,
                   struct dzfs_lock *lock);

/* Locks a released regular file again, if that can be done at once. It may have lost its name. */
bool dzfs_lock_retake(struct dzfs_lock *lock, bool writable);

/* Creates an empty file that does not exist yet, locked for writing. */
int dzfs_lock_create(const char *path, struct dzfs_lock *lock);

/* Unlocks, but keeps the file open: it can still be synced, and its inode number is not reused. */
void dzfs_lock_release(struct dzfs_lock *lock);

/* Signs and closes. The lock ends once no forked process has it open either. */
void dzfs_lock_close(struct dzfs_lock *lock);

/* While this is on, others wait for the lock beyond their usual two seconds. */
void dzfs_lock_mark_syncing(const struct dzfs_lock *lock, bool on);

/* Gives those who are waiting their two seconds afresh. */
void dzfs_lock_mark_progress(struct dzfs_lock *lock);

bool dzfs_lock_has_waiters(const struct dzfs_lock *lock);

/*
 * If the file was written, sets its modification time from the precise clock, with the last four
 * digits made from the tag. Any later write then changes that time, however coarse the kernel's own
 * are, and a share can tell our writers from cp. Nothing relies on it: on FAT, or on another user's
 * file, it has no effect.
 */
void dzfs_lock_sign(struct dzfs_lock *lock);
bool dzfs_lock_is_signed(const struct dzfs_lock *lock, const struct stat *status);

#endif
