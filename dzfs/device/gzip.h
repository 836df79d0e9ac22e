/* The back end for gzip images. */
#ifndef DZFS_DEVICE_GZIP_H
#define DZFS_DEVICE_GZIP_H

#include "dzfs/device/lock.h"

/* Whether a file starts as gzip data does. */
bool dzfs_is_gzip(int fd);

/* A device on a gzip file, or on an empty file that is to be one. Owns `lock` on success. */
int dzfs_gzip_device(const char *path, const struct dzfs_lock *lock, bool writable,
                     struct dzfs_locked_device **device);

#endif
