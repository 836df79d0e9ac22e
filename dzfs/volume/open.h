/* Opening and closing a volume. These add to the functions in dzfs.h. */
#ifndef DZFS_VOLUME_OPEN_H
#define DZFS_VOLUME_OPEN_H

#include "dzfs/device/device.h"

/* As dzfs_open(), on a device that it borrows: dzfs_close() syncs it and leaves it open. */
int dzfs_open_device(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume);

/* The same, but the volume takes the device over, and frees it even if it cannot be opened. */
int dzfs_open_owning(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume);

/* The whole image under a volume. */
struct dzfs_device *dzfs_volume_device(const dzfs_volume *volume);

#endif
