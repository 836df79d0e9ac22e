#include "dzfs/device/version.h"

#include "dzfs/device/host.h"

#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statfs.h>
#include <sys/utsname.h>

/* A little over the longest steps: a clock tick or exFAT's 10 ms, and FAT's two seconds. */
#define FINE_STEP (25 * DZFS_MILLISECOND)
#define COARSE_STEP (2 * DZFS_SECOND + FINE_STEP)

/* Linux calls them multigrain timestamps. It has them from 6.13, on four file systems. */
static bool has_precise_times(int fd)
{
    struct statfs system;
    struct utsname kernel;
    if (fstatfs(fd, &system) != 0 || uname(&kernel) != 0)
        return false;
    char *rest;
    unsigned long major = strtoul(kernel.release, &rest, 10);
    unsigned long minor = *rest ? strtoul(rest + 1, NULL, 10) : 0;
    uint32_t type = (uint32_t)system.f_type;
    return (major > 6 || (major == 6 && minor >= 13)) &&
           (type == EXT4_SUPER_MAGIC || type == XFS_SUPER_MAGIC || type == BTRFS_SUPER_MAGIC ||
            type == TMPFS_MAGIC);
}

void dzfs_version_init(struct dzfs_version *version, int fd)
{
    version->precise = has_precise_times(fd);
}

void dzfs_version_set_status(struct dzfs_version *version, const struct stat *status, int64_t when)
{
    bool fine = status->st_ctim.tv_nsec && status->st_mtim.tv_nsec;
    int64_t age = when - dzfs_host_nanoseconds(status->st_ctim);
    version->status = *status;
    /* A block device's times say nothing of its contents. */
    version->trusted = S_ISREG(status->st_mode) &&
                       ((fine && version->precise) || age > (fine ? FINE_STEP : COARSE_STEP));
}

int dzfs_version_set_sample(struct dzfs_version *version, int fd, uint64_t offset, uint64_t end)
{
    uint64_t left = end > offset ? end - offset : 0;
    version->sample_offset = offset;
    version->sample_size = left < DZFS_SAMPLE_MAX ? (size_t)left : DZFS_SAMPLE_MAX;
    return dzfs_host_read(fd, version->sample, version->sample_size, offset);
}

void dzfs_version_note_write(struct dzfs_version *version, const void *bytes, size_t size,
                             uint64_t offset)
{
    uint64_t sample_end = version->sample_offset + version->sample_size;
    uint64_t first = offset > version->sample_offset ? offset : version->sample_offset;
    uint64_t end = offset + size < sample_end ? offset + size : sample_end;
    if (first < end)
        memcpy(version->sample + (first - version->sample_offset),
               (const uint8_t *)bytes + (first - offset), (size_t)(end - first));
}

bool dzfs_version_has_status(const struct dzfs_version *version, const struct stat *status)
{
    return dzfs_host_same_version(&version->status, status) &&
           version->status.st_ctim.tv_sec == status->st_ctim.tv_sec &&
           version->status.st_ctim.tv_nsec == status->st_ctim.tv_nsec;
}

bool dzfs_version_has_sample(const struct dzfs_version *version, int fd)
{
    uint8_t present[DZFS_SAMPLE_MAX];
    return dzfs_host_read(fd, present, version->sample_size, version->sample_offset) == 0 &&
           memcmp(present, version->sample, version->sample_size) == 0;
}
