/* Making an empty disk. */
#ifndef DZFS_VOLUME_FORMAT_H
#define DZFS_VOLUME_FORMAT_H

#include "dzfs/layout/superblock.h"

/* 0 if we would make an image of this size, else DZFS_E_SIZE. */
int dzfs_check_size(uint64_t bytes);

/* Whether dzfs_format() would accept these for a disk of that size. */
int dzfs_check_format(const struct dzfs_format *format, uint64_t bytes);

/* Write a superblock and empty tables. Does not sync. */
int dzfs_format(struct dzfs_device *device, const struct dzfs_format *format);

/* Empty one partition (from 1) of a formatted disk, leaving the rest alone. Does not sync. */
int dzfs_format_partition(struct dzfs_device *device, unsigned partition);

/* How many files an empty disk or partition of this size takes, given dzfs_open()'s flags. */
uint32_t dzfs_capacity(uint64_t bytes, bool partitioned, unsigned flags);

#endif
