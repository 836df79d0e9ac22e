/* Asking about a volume, and reading its files. These add to the functions in dzfs.h. */
#ifndef DZFS_VOLUME_READ_H
#define DZFS_VOLUME_READ_H

#include "dzfs/dzfs.h"

/* Whether the disk is a CompactFlash card in the Mark I's format. */
bool dzfs_is_mark1_card(const dzfs_volume *volume);

/* Where dzOS stops reading the table, and so the slot that its next save takes. */
uint32_t dzfs_first_empty_slot(const dzfs_volume *volume);

/* The sector after the last that holds the data of a slot's file; 0 if that is not on the disk. */
uint32_t dzfs_data_end(const dzfs_volume *volume, uint32_t slot);

/* How many of the partition's sectors, from its first, dzOS or libdzfs could read for its files. */
uint32_t dzfs_sectors_in_use(const dzfs_volume *volume);

#endif
