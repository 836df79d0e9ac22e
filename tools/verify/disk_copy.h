/* A private copy of a disk, so that a long check need not keep the image locked. */
#ifndef TOOLS_VERIFY_DISK_COPY_H
#define TOOLS_VERIFY_DISK_COPY_H

#include "dzfs/device/device.h"

/*
 * Opens an image, copies the parts of it that are in use, and closes it. The copy is a read-only
 * device of the same size, which any number of threads may read. Returns a libdzfs error.
 */
int disk_copy_make(const char *path, struct dzfs_device **copy);

#endif
