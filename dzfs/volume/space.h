/* Choosing the slots and blocks that a change may use. */
#ifndef DZFS_VOLUME_SPACE_H
#define DZFS_VOLUME_SPACE_H

#include "dzfs/volume/volume.h"

/* How many slots new files may use, and whether they may use this one now. */
uint32_t dzfs_slot_limit(const dzfs_volume *volume);
bool dzfs_slot_free(const dzfs_volume *volume, uint32_t slot);

/* The slot for a new file: the lowest that is free and where it covers no stray, or NO_SLOT. */
uint32_t dzfs_free_slot(const dzfs_volume *volume, size_t size);

/* A slot whose block can hold `size` bytes for a while, or NO_SLOT. */
uint32_t dzfs_spare_slot(const dzfs_volume *volume, size_t size);

/*
 * The error for a change that cannot go ahead because some file's data is outside its own block.
 * It is DZFS_E_DAMAGED only if dzfs_check() would find an error too, and else DZFS_E_MISPLACED.
 */
int dzfs_misplaced_error(const dzfs_volume *volume);

#endif
