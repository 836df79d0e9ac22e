/* The file table in memory, with indexes so that a change or a look-up need not scan it. */
#ifndef DZFS_VOLUME_TABLE_H
#define DZFS_VOLUME_TABLE_H

#include "dzfs/volume/volume.h"

/* Read and index the table, forgetting any unwritten change. */
int dzfs_table_load(dzfs_volume *volume);

/* Leave the table in memory empty. Nothing is written. */
void dzfs_table_forget(dzfs_volume *volume);

/* Change one entry, in memory. barrier.h writes it. */
void dzfs_table_set(dzfs_volume *volume, uint32_t slot, const struct entry *entry);
void dzfs_table_set_placeholder(dzfs_volume *volume, uint32_t slot);

/* Make it an end mark. */
void dzfs_table_clear(dzfs_volume *volume, uint32_t slot);

/* The slot that a caller's name leads to, live or deleted; or NO_SLOT. */
uint32_t dzfs_table_find(const dzfs_volume *volume, const char *name);

/* The name that leads to a live or deleted slot. */
void dzfs_table_name(const dzfs_volume *volume, uint32_t slot, char name[DZFS_TEXT_SIZE]);

/* The slot with the best claim to a stored name, which for dzOS ends at a space; or NO_SLOT. */
uint32_t dzfs_table_find_as_dzos(const dzfs_volume *volume, const uint8_t name[DZFS_NAME_MAX]);

/* Another slot that dzOS would find when asked for this one's name, or NO_SLOT. */
uint32_t dzfs_table_hidden_by(const dzfs_volume *volume, uint32_t slot);

/* Another live file with data in the same sectors as this one, or NO_SLOT. It scans the table. */
uint32_t dzfs_table_overlap(const dzfs_volume *volume, uint32_t index);

/* Whether a live file other than the slot's own has data in the slot's block. */
bool dzfs_block_taken(const dzfs_volume *volume, uint32_t slot);

/* Whether the image has room for `size` bytes in the slot's block. */
bool dzfs_block_fits(const dzfs_volume *volume, uint32_t slot, size_t size);

/* Whether an entry's data lies wholly in the data area. */
bool dzfs_data_in_range(const dzfs_volume *volume, const struct entry *entry);

#endif
