/* Making files, for a repair, out of data that has lost its entry. */
#ifndef DZFS_CHECK_RESCUE_H
#define DZFS_CHECK_RESCUE_H

#include "dzfs/volume/volume.h"

/* The newest time on the disk. Repairs use it, not the clock, so that they can be reproduced. */
struct dzfs_time dzfs_latest_time(const dzfs_volume *volume);

/* Name an entry `wanted` if no other file is, or else as much of it as leaves room for a number. */
void dzfs_name_uniquely(const dzfs_volume *volume, uint32_t slot, const char *wanted,
                        struct entry *entry);

/* The same, for data from slot `origin` that has no name. */
void dzfs_name_rescued(const dzfs_volume *volume, uint32_t slot, uint32_t origin,
                       struct entry *entry);

/* An entry, not yet named or placed, for data of which only the size is known. */
struct entry dzfs_rescued_entry(const dzfs_volume *volume, size_t size);

/* Save bytes from slot `origin` as a new file. DZFS_E_FULL if there is no room. */
int dzfs_rescue(dzfs_volume *volume, uint32_t origin, const void *data, size_t size);

/* The same, with the size, type, attributes, load address and times of `entry`. */
int dzfs_rescue_as(dzfs_volume *volume, uint32_t origin, struct entry entry, const void *data);

/* Read what the image has of a slot's block. `*size` leaves out the blank sectors at its end. */
int dzfs_read_block(const dzfs_volume *volume, uint32_t slot, uint8_t data[DZFS_FILE_MAX],
                    size_t *size);

#endif
