/* Volumes on any device, and whole-disk operations. For the dzfs program; not installed. */
#ifndef DZFS_DISK_H
#define DZFS_DISK_H

#include "dzfs/device/device.h"

#define DZFS_VISIBLE_SLOTS 1008                  /* the slots that dzOS scans */
#define DZFS_MAX_FILES 1023                      /* the slots that have a block */
#define DZFS_MAX_PARTITIONS 3                    /* on a Mark I card */
#define DZFS_MIN_SIZE (129UL * DZFS_SECTOR_SIZE) /* room for one file */
#define DZFS_HEAD_SECTORS 65 /* the superblock and the table */
#define DZFS_MAX_SIZE DZFS_GZIP_LIMIT
#define DZFS_CARD_SIZE 128188416UL /* a Mark I card */

/* As dzfs_open(), on a device that it borrows: dzfs_close() syncs it and leaves it open. */
int dzfs_open_device(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume);

/* The same, but the volume takes the device over, and frees it even if it cannot be opened. */
int dzfs_open_owning(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume);

/*
 * Read the disk again, after someone else has changed it. Writes nothing, and forgets any gathered
 * changes. After an error the volume shows no files and refuses changes, until a reload works.
 */
int dzfs_reload(dzfs_volume *volume);

/*
 * Take back the last dzfs_write(), dzfs_rename(), dzfs_remove(), dzfs_undelete(), dzfs_set_meta()
 * or dzfs_set_label(), for a caller that could not sync it. -EINVAL if another change or a reload
 * has followed it, or if it joined a batch.
 */
int dzfs_undo(dzfs_volume *volume);

/* The whole image under a volume. */
struct dzfs_device *dzfs_volume_device(const dzfs_volume *volume);

/* Whether the disk is a CompactFlash card in the Mark I's format. */
bool dzfs_is_mark1_card(const dzfs_volume *volume);

/* Where dzOS stops reading the table, and so the slot that its next save takes. */
uint32_t dzfs_first_empty_slot(const dzfs_volume *volume);

/* The sector after the last that holds the data of a slot's file; 0 if that is not on the disk. */
uint32_t dzfs_data_end(const dzfs_volume *volume, uint32_t slot);

/* How many of the partition's sectors, from its first, dzOS or libdzfs could read for its files. */
uint32_t dzfs_sectors_in_use(const dzfs_volume *volume);

/* As dzfs_rename(), giving the file `meta` (unless NULL) in the same step. */
int dzfs_rename_with(dzfs_volume *volume, const char *from, const char *to,
                     const struct dzfs_meta *meta, unsigned flags);

/* Forget the table changes that DZFS_OPEN_BATCH has gathered and not yet written. */
void dzfs_discard(dzfs_volume *volume);

/*
 * Whether a file of `size` bytes starts with a program's header, and if so its load address. Only
 * the first five bytes are read.
 */
bool dzfs_program_header(const void *data, size_t size, uint16_t *address);

/* Make `meta` a program's, with the header's load address if the data starts with a jump. */
void dzfs_assume_program(const void *data, size_t size, struct dzfs_meta *meta);

/* Whether dzOS would take this sector for a superblock. */
bool dzfs_is_superblock(const uint8_t sector[DZFS_SECTOR_SIZE]);

struct dzfs_format {
    const char *label; /* NULL for none */
    struct dzfs_time created;
    uint32_t serial;     /* 0 to work it out from the time, as dzOS does */
    unsigned partitions; /* 0, or 1 to 3 for a Mark I card */
};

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

/* The smallest size that dzfs_resize() would accept. */
uint64_t dzfs_smallest_size(const dzfs_volume *volume);

#endif
