#include "tools/disk/romwbw.h"

#include "dzfs/layout/foreign.h"
#include "tools/image/values.h"

#include <inttypes.h>
#include <stdio.h>

static uint64_t in_bytes(uint32_t sectors)
{
    return (uint64_t)sectors * DZFS_SECTOR_SIZE;
}

static void print_json(const struct dzfs_romwbw *disk, uint64_t size)
{
    printf("{\"format\":\"RomWBW\",\"layout\":\"%s\",\"size\":%" PRIu64 ",\"slices\":[",
           disk->layout, size);
    for (uint32_t i = 0; i < disk->count; i++)
        printf("%s{\"slice\":%u,\"offset\":%" PRIu64 ",\"size\":%" PRIu64
               ",\"formatted\":%s,\"bootable\":%s}",
               i ? ",\n" : "", i, in_bytes(disk->slices[i].first_sector),
               in_bytes(disk->slice_sectors), disk->slices[i].formatted ? "true" : "false",
               disk->slices[i].bootable ? "true" : "false");
    puts("]}");
}

static void print_text(const struct dzfs_romwbw *disk, uint64_t size)
{
    char text[SIZE_TEXT];
    printf("Format:      RomWBW, not DZFS\nLayout:      %s\nSize:        %s\n", disk->layout,
           size_format(size, text));
    printf("Slices:      %u of %s each\n\nSlice   Sector  Byte offset  Contents\n", disk->count,
           size_format(in_bytes(disk->slice_sectors), text));
    for (uint32_t i = 0; i < disk->count; i++) {
        const struct dzfs_romwbw_slice *slice = &disk->slices[i];
        printf("%5u  %7u  %11" PRIu64 "  %s, %s\n", i, slice->first_sector,
               in_bytes(slice->first_sector), slice->formatted ? "CP/M" : "unformatted",
               slice->bootable ? "bootable" : "does not boot");
    }
    puts("\nFor the files, use cpmtools (cpmls, cpmcp) with RomWBW's diskdefs and these offsets.");
}

bool romwbw_describe(const char *path, bool json)
{
    struct dzfs_device *device;
    struct dzfs_romwbw disk;
    if (dzfs_device_open(path, false, &device))
        return false;
    bool found = dzfs_romwbw_probe(device, &disk);
    if (found && json)
        print_json(&disk, dzfs_device_bytes(device));
    else if (found)
        print_text(&disk, dzfs_device_bytes(device));
    dzfs_device_abandon(device);
    return found;
}
