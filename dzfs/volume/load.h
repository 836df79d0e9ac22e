/* Reading a disk's superblock and table, and deciding whether it is DZFS. */
#ifndef DZFS_VOLUME_LOAD_H
#define DZFS_VOLUME_LOAD_H

#include "dzfs/volume/volume.h"

/*
 * Fill in the volume from its image, forgetting what it held. After an error it shows no files, and
 * keeps the error as its `failure`.
 */
int dzfs_volume_load(dzfs_volume *volume);

/* Free the window onto the partition, if dzfs_volume_load() made one. */
void dzfs_volume_unload(dzfs_volume *volume);

#endif
