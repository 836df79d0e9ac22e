/*
 * Notices when a guest harms files. It keeps the old bytes of every sector that an operation
 * writes, and when the operation is over compares the disk with what it was.
 */
#ifndef TOOLS_DRIVES_DAMAGE_H
#define TOOLS_DRIVES_DAMAGE_H

#include "tools/drives/file_table.h"

#define DAMAGE_SECTORS (DATA_START + TABLE_SLOTS * BLOCK_SECTORS) /* all that DZFS can use */

enum harm {
    HARM_NONE,
    HARM_FORMATTED,
    HARM_ENTRY, /* its entry was overwritten */
    HARM_DATA   /* its data changed, and its entry did not */
};

/* The record of one operation. */
struct damage {
    struct dzfs_device *disk;
    struct dzfs_device *before; /* the disk as it was; NULL until the operation's first write */
    struct file_table files;    /* on that */
    bool written[DAMAGE_SECTORS];
};

/* Starts a record for `disk`, unless one has been started. */
int damage_begin(struct damage *damage, struct dzfs_device *disk);

/* Call before the sector is written. */
int damage_keep(struct damage *damage, uint32_t sector);

/* What became of the file that was in `slot`. `now` has the present table. */
enum harm damage_to_file(const struct damage *damage, const struct file_table *now, uint32_t slot);

/* Whether the operation formatted or erased the disk. */
bool damage_is_format(const struct damage *damage, const struct file_table *now);

/* Drops the record. */
void damage_end(struct damage *damage);

#endif
