/* The sizes and counts that bound a disk. dzfs(5) explains them. */
#ifndef DZFS_LAYOUT_LIMITS_H
#define DZFS_LAYOUT_LIMITS_H

#include "dzfs/device/device.h"

#define DZFS_VISIBLE_SLOTS 1008                  /* the slots that dzOS scans */
#define DZFS_MAX_FILES 1023                      /* the slots that have a block */
#define DZFS_MAX_PARTITIONS 3                    /* on a Mark I card */
#define DZFS_MIN_SIZE (129UL * DZFS_SECTOR_SIZE) /* room for one file */
#define DZFS_HEAD_SECTORS 65                     /* the superblock and the table */
#define DZFS_MAX_SIZE DZFS_GZIP_LIMIT
#define DZFS_CARD_SIZE 128188416UL /* a Mark I card */

#endif
