/*
 * The sector interface: storage as a few callbacks, and the back ends that provide them.
 * It knows nothing of DZFS. Errors are those of dzfs.h, and dzfs_strerror() explains them.
 */
#ifndef DZFS_DEVICE_DEVICE_H
#define DZFS_DEVICE_DEVICE_H

#include "dzfs/dzfs.h"

#define DZFS_PARTITION_SECTORS 65536
#define DZFS_GZIP_LIMIT (256UL * 1024 * 1024) /* the most that a gzip image may unpack to */

/* Errors of shared and gzip images. */
enum {
    DZFS_E_REPLACED = -1120,  /* EIO: a program that takes no lock replaced the image meanwhile */
    DZFS_E_GZIP_PLACE = -1121 /* EROFS: no new file can take a gzip image's place */
};

struct dzfs_device;

/* Called only through the functions below, which check the range and the read-only flag first. */
struct dzfs_device_ops {
    int (*read)(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer);
    int (*write)(struct dzfs_device *device, uint32_t sector, uint32_t count, const void *buffer);
    int (*sync)(struct dzfs_device *device);                   /* optional */
    int (*resize)(struct dzfs_device *device, uint64_t bytes); /* optional */
    void (*destroy)(struct dzfs_device *device);               /* optional */
    int (*revert)(struct dzfs_device *device);                 /* optional */
};

/* A back end makes this the first member of its own state. */
struct dzfs_device {
    const struct dzfs_device_ops *ops;
    uint32_t sectors;
    uint32_t odd_bytes; /* after the last whole sector: kept, but out of reach */
    bool read_only;
    /* Writes stay in this process until a sync, which is slow and stores all of them or none. */
    bool deferred;
};

/* Whole sectors. A range past the end is DZFS_E_PAST_END, and nothing is transferred. */
int dzfs_device_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer);
int dzfs_device_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer);

/* Put earlier writes on the medium. Between syncs, sectors may get there in any order. */
int dzfs_device_sync(struct dzfs_device *device);

/* Make a deferred device forget all changes since its last good sync. Others are left alone. */
int dzfs_device_revert(struct dzfs_device *device);

/* The only way to change a size. New bytes are zero. DZFS_E_FIXED_SIZE if the back end cannot. */
int dzfs_device_resize(struct dzfs_device *device, uint64_t bytes);

uint64_t dzfs_device_bytes(const struct dzfs_device *device);

/* Whether the first `limit` bytes, or all if there are fewer, are zero. */
int dzfs_device_is_zero(struct dzfs_device *device, uint64_t limit, bool *zero);

/* Sync, unlock and free, even on error. NULL is allowed. */
int dzfs_device_close(struct dzfs_device *device);

/* Unlock and free without a sync, so that a deferred device forgets its writes. */
void dzfs_device_abandon(struct dzfs_device *device);

/*
 * Open a file, a block device or (by content) a gzip file, locked for one writer or many readers.
 * Waits two seconds for the lock, then gives DZFS_E_BUSY. The lock passes to a forked child, and
 * the working directory may change. Any number of threads may read at once. A loop device stands
 * for its backing file. A program that runs for long should use share.h instead.
 */
int dzfs_device_open(const char *path, bool writable, struct dzfs_device **device);

/* Create a file of zeros, sparse or (if the name ends in .gz) gzip, and open it for writing. */
int dzfs_device_create(const char *path, uint64_t bytes, struct dzfs_device **device);

/* A writable device of zeros in memory. */
int dzfs_device_memory(uint32_t sectors, struct dzfs_device **device);

/*
 * A writable view of `base` that keeps its writes to itself; closing it discards them. It borrows
 * `base`, which must outlive it. Overlays in different threads may share a base that nobody writes.
 */
int dzfs_device_overlay(struct dzfs_device *base, struct dzfs_device **overlay);

/*
 * A window onto Mark I partition `number` (from 1) of `base`, which it borrows.
 * DZFS_E_PARTITION if `base` ends before the partition starts.
 */
int dzfs_device_partition(struct dzfs_device *base, unsigned number, struct dzfs_device **window);

/*
 * The same partition as a disk of its own. Later partitions have no superblock, and no dzOS release
 * can select one, so reading its first sector gives the first sector of `base`.
 */
int dzfs_device_partition_disk(struct dzfs_device *base, unsigned number,
                               struct dzfs_device **disk);

#endif
