/* Reading the data area. All writing is in barrier.h. */
#ifndef DZFS_VOLUME_DATA_H
#define DZFS_VOLUME_DATA_H

#include "dzfs/volume/volume.h"

/* Read `size` bytes, at most DZFS_READ_MAX, from any sector of the partition. */
int dzfs_data_read(const dzfs_volume *volume, uint32_t sector, void *buffer, size_t size);

/* Whether a sector holds nothing but what an unused one would. */
int dzfs_sector_is_blank(const dzfs_volume *volume, uint32_t sector, bool *blank);

#endif
