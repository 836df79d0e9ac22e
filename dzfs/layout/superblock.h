/* Sector 0. Functions that change it leave every byte they do not name as it was. */
#ifndef DZFS_LAYOUT_SUPERBLOCK_H
#define DZFS_LAYOUT_SUPERBLOCK_H

#include "dzfs/layout/limits.h"

struct dzfs_format {
    const char *label; /* NULL for none */
    struct dzfs_time created;
    uint32_t serial;     /* 0 to work it out from the time, as dzOS does */
    unsigned partitions; /* 0, or 1 to 3 for a Mark I card */
};

/* Whether dzOS would take this sector for a superblock. */
bool dzfs_is_superblock(const uint8_t sector[DZFS_SECTOR_SIZE]);

void dzfs_superblock_make(uint8_t sector[DZFS_SECTOR_SIZE], const struct dzfs_format *format);

/* Fill in the label, serial number and creation time. */
void dzfs_superblock_describe(const uint8_t sector[DZFS_SECTOR_SIZE], struct dzfs_info *info);

/* How many partitions it declares, from 1 to 3. */
unsigned dzfs_superblock_partitions(const uint8_t sector[DZFS_SECTOR_SIZE]);

/* Whether a Mark I formatted it, on CompactFlash. */
bool dzfs_superblock_is_mark1(const uint8_t sector[DZFS_SECTOR_SIZE]);

void dzfs_superblock_set_label(uint8_t sector[DZFS_SECTOR_SIZE], const char *label);
void dzfs_superblock_set_created(uint8_t sector[DZFS_SECTOR_SIZE], struct dzfs_time created);

/* Write the fields that are the same on every disk: signature, identifier and geometry. */
void dzfs_superblock_set_constants(uint8_t sector[DZFS_SECTOR_SIZE]);

/* Whether all of those but the signature are right. */
bool dzfs_superblock_has_constants(const uint8_t sector[DZFS_SECTOR_SIZE]);

#endif
