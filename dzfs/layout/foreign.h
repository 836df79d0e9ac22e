/* Saying what a disk holds when it is not DZFS. For the dzfs program; not installed. */
#ifndef DZFS_LAYOUT_FOREIGN_H
#define DZFS_LAYOUT_FOREIGN_H

#include "dzfs/device/device.h"

#define DZFS_ROMWBW_MAX_SLICES 256

/* A phrase such as "a FAT file system", or NULL if the contents are not recognised. */
const char *dzfs_identify(struct dzfs_device *device);

struct dzfs_romwbw {
    const char *layout; /* "hd1k" or "hd512" */
    uint32_t slice_sectors;
    uint32_t directory_sector, directory_entries; /* in each slice */
    uint32_t count;
    struct dzfs_romwbw_slice {
        uint32_t first_sector;
        bool formatted; /* it has a CP/M directory */
        bool bootable;
    } slices[DZFS_ROMWBW_MAX_SLICES];
};

/* Whether this is a RomWBW hard disk; if so, describes it. */
bool dzfs_romwbw_probe(struct dzfs_device *device, struct dzfs_romwbw *disk);

#endif
