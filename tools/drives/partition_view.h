/*
 * A Mark I partition as a disk of its own. No dzOS release can select a partition, and the later
 * ones have no superblock, so this shows the card's superblock in their first sector.
 */
#ifndef TOOLS_DRIVES_PARTITION_VIEW_H
#define TOOLS_DRIVES_PARTITION_VIEW_H

#include "dzfs/device/device.h"

/* Borrows `card`. Fails as dzfs_open_device() does if it has no such partition. */
int partition_view_open(struct dzfs_device *card, unsigned number, struct dzfs_device **result);

#endif
