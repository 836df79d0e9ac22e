/* Host files and clocks, as the back ends need them. */
#ifndef DZFS_DEVICE_HOST_H
#define DZFS_DEVICE_HOST_H

#include "dzfs/device/device.h"

#include <sys/stat.h>

#define DZFS_MILLISECOND INT64_C(1000000) /* in nanoseconds */
#define DZFS_SECOND (1000 * DZFS_MILLISECOND)

/* All of it or an error; a file that ends early is DZFS_E_PAST_END. */
int dzfs_host_read(int fd, void *buffer, size_t size, uint64_t offset);
int dzfs_host_write(int fd, const void *buffer, size_t size, uint64_t offset);

/* Give a new file the owner, group, mode and extended attributes of an old one, where allowed. */
int dzfs_host_copy_access(int from, int to);

/* open() on the folder that holds `path`. Returns a descriptor or a negated errno. */
int dzfs_host_open_folder(const char *path, int flags);

/* Make the folder entry of a new or renamed file durable. */
int dzfs_host_sync_folder(const char *path);

/* A time, and a clock's reading, in nanoseconds. */
int64_t dzfs_host_nanoseconds(struct timespec time);
int64_t dzfs_host_now(clockid_t clock);

/* For less than a second. A signal may cut it short. */
void dzfs_host_sleep(int64_t nanoseconds);

/* Whether two results of stat() are of one file; and also with one size and modification time. */
bool dzfs_host_same_file(const struct stat *a, const struct stat *b);
bool dzfs_host_same_version(const struct stat *a, const struct stat *b);

#endif
