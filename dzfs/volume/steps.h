/* The steps from which changes are made. Each leaves every file whole, wherever it is stopped. */
#ifndef DZFS_VOLUME_STEPS_H
#define DZFS_VOLUME_STEPS_H

#include "dzfs/volume/volume.h"

/* Get a slot that holds no file ready for an entry: dzOS must reach it, and no junk after it. */
int dzfs_prepare_slot(dzfs_volume *volume, uint32_t slot);

/* Store a new file in a free slot. */
int dzfs_create_file(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data);

/* Give a live slot `entry`, with its data parked in the block of slot `spare`. */
int dzfs_store_in_spare(dzfs_volume *volume, uint32_t slot, uint32_t spare, struct entry entry,
                        const void *data);

/* Give a live slot `entry`, with its data in its own block, which no file may be using. */
int dzfs_store_at_home(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data);

/* As dzfs_store_at_home(), with the entry and the data that the slot has now. */
int dzfs_move_home(dzfs_volume *volume, uint32_t slot);

/*
 * Move live files into free slots, `from[i]` to `to[i]`, which ascend and are all lower than any of
 * `from`. Placeholders take their place.
 */
int dzfs_move_files(dzfs_volume *volume, const uint16_t *from, const uint16_t *to, size_t count);

/* Empty the placeholders at the end of the table whose blocks are no longer in use. */
void dzfs_trim_table(dzfs_volume *volume);

/* Forget the deleted files from slot `from` on. */
int dzfs_drop_deleted(dzfs_volume *volume, uint32_t from);

/* Finish what a power cut interrupted: move parked files home, and drop second copies. */
int dzfs_recover(dzfs_volume *volume);

#endif
