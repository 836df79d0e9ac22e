/* Changing the image's size. dzfs_resize() itself is in dzfs.h. */
#ifndef DZFS_VOLUME_RESIZE_H
#define DZFS_VOLUME_RESIZE_H

#include "dzfs/dzfs.h"

/* The smallest size that dzfs_resize() would accept. */
uint64_t dzfs_smallest_size(const dzfs_volume *volume);

#endif
