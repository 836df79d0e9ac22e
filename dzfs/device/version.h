/*
 * Telling whether a host file has changed. Its size and times usually show that. But times move in
 * steps, of up to two seconds, so a change in the same step as the one before leaves them as they
 * were. Until that step is over, a sample of the contents is compared too.
 */
#ifndef DZFS_DEVICE_VERSION_H
#define DZFS_DEVICE_VERSION_H

#include "dzfs/device/device.h"

#include <sys/stat.h>

#define DZFS_SAMPLE_MAX ((size_t)65 * DZFS_SECTOR_SIZE) /* a superblock and a table */

struct dzfs_version {
    struct stat status;
    bool precise; /* the kernel gives every change that follows a stat() a new time */
    bool trusted; /* any later change will show in `status` */
    uint64_t sample_offset;
    size_t sample_size;
    uint8_t sample[DZFS_SAMPLE_MAX];
};

/* Call first, for each new file. */
void dzfs_version_init(struct dzfs_version *version, int fd);

/*
 * Remembers a file's status. `when` is CLOCK_REALTIME from just before the stat(), or 0 for a file
 * that has only just been written.
 */
void dzfs_version_set_status(struct dzfs_version *version, const struct stat *status, int64_t when);

/* Remembers up to DZFS_SAMPLE_MAX bytes of it. Those beyond `end` are left out. */
int dzfs_version_set_sample(struct dzfs_version *version, int fd, uint64_t offset, uint64_t end);

/* Keeps the sample in step with a write of our own. */
void dzfs_version_note_write(struct dzfs_version *version, const void *bytes, size_t size,
                             uint64_t offset);

bool dzfs_version_has_status(const struct dzfs_version *version, const struct stat *status);
bool dzfs_version_has_sample(const struct dzfs_version *version, int fd);

#endif
