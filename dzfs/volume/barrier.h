/*
 * Every write to a volume, and the order in which writes reach the medium.
 *
 * Between two syncs a disk may store sectors in any order, so a power cut could leave an entry that
 * points to data which never arrived. A barrier prevents that: all that was written before it is on
 * the medium before anything after it. Barriers are slow, so this module remembers what has
 * happened since the last one, and callers ask for one only if it is needed.
 *
 * docs/crash-safety.md gives the order of each change. tests/dzfs/mutation.c removes each call of a
 * dzfs_barrier function in turn, and demands that a simulated power cut then does harm.
 */
#ifndef DZFS_VOLUME_BARRIER_H
#define DZFS_VOLUME_BARRIER_H

#include "dzfs/volume/volume.h"

/* The state for a new volume, to be free()d with it. NULL if memory ran out. */
struct write_order *dzfs_order_create(void);

/* The table has been read from the device. Whoever wrote it may not have synced. */
void dzfs_order_reset(dzfs_volume *volume);

/* A slot's entry has changed in memory. `old` is the slot as it was. */
void dzfs_order_entry_changed(dzfs_volume *volume, uint32_t slot, const struct slot *old);

/* A slot has been given a new file. */
void dzfs_order_file_created(dzfs_volume *volume, uint32_t slot);

/*
 * Whether the table, or the sector of it that holds a slot, has changes that are not yet written.
 */
bool dzfs_order_table_dirty(const dzfs_volume *volume);
bool dzfs_order_sector_dirty(const dzfs_volume *volume, uint32_t slot);

/* Whether the slot's file was created since the last barrier. */
bool dzfs_order_is_new(const dzfs_volume *volume, uint32_t slot);

/* ---- Writing. These hand bytes to the device, and do not wait for the medium. ---- */

/* At most DZFS_FILE_MAX bytes, at any sector of the partition. Zeros fill the last sector. */
int dzfs_write_data(dzfs_volume *volume, uint32_t sector, const void *data, size_t size);

/* The table's changed sectors. */
int dzfs_write_table(dzfs_volume *volume);

int dzfs_write_superblock(dzfs_volume *volume, const uint8_t sector[DZFS_SECTOR_SIZE]);

/* A new length for the whole image. */
int dzfs_write_length(dzfs_volume *volume, uint64_t bytes);

/* ---- Barriers ---- */

/* Write the table's changes, and wait until everything so far is on the medium. */
int dzfs_barrier(dzfs_volume *volume);

/* A barrier, if a name or some data has been given up and the medium may not show that yet. */
int dzfs_barrier_before_reuse(dzfs_volume *volume);

/* A barrier, if any file has been created since the last one. */
int dzfs_barrier_after_new_files(dzfs_volume *volume);

/*
 * Make the data written so far reach the medium before the table is next written. The wait is put
 * off until then, so that many files can share it.
 */
void dzfs_barrier_before_table(dzfs_volume *volume);

#endif
