/* The back end for plain files and block devices, and the choice between it and gzip. */
#ifndef DZFS_DEVICE_FILE_H
#define DZFS_DEVICE_FILE_H

#include "dzfs/device/lock.h"

/* A device of the kind that the locked file's contents call for. Owns `lock` on success. */
int dzfs_file_device(const struct dzfs_location *location, const struct dzfs_lock *lock,
                     bool writable, struct dzfs_locked_device **device);

#endif
