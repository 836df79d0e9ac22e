#include "tools/disk/romwbw.h"

#include "dzfs/layout/foreign.h"
#include "tools/cli/json.h"
#include "tools/image/values.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    CPM_TRACK_SECTORS = 16,
    DISKDEF_SIZE = 200
};

static uint64_t in_bytes(uint32_t sectors)
{
    return (uint64_t)sectors * DZFS_SECTOR_SIZE;
}

/*
 * A cpmtools definition of one slice. It counts all that comes before the slice as boot tracks,
 * because cpmtools 2.23 fails on the `offset` with which RomWBW's own definitions say that.
 */
static const char *make_diskdef(const struct dzfs_romwbw *disk, uint32_t slice,
                                char text[DISKDEF_SIZE])
{
    uint32_t start = disk->slices[slice].first_sector, track = CPM_TRACK_SECTORS;
    while (start % track)
        track /= 2;
    (void)snprintf(text, DISKDEF_SIZE,
                   "diskdef slice%u\n  seclen %d\n  tracks %u\n  sectrk %u\n  blocksize 4096\n"
                   "  maxdir %u\n  boottrk %u\n  os 2.2\nend\n",
                   slice, DZFS_SECTOR_SIZE, (start + disk->slice_sectors) / track, track,
                   disk->directory_entries, (start + disk->directory_sector) / track);
    return text;
}

static void print_json(const struct dzfs_romwbw *disk, uint64_t size)
{
    char diskdef[DISKDEF_SIZE];
    struct json json = {0};
    json_begin_object(&json, NULL);
    json_string(&json, "format", "RomWBW");
    json_string(&json, "layout", disk->layout);
    json_number(&json, "size", size);
    json_begin_array(&json, "slices");
    for (uint32_t i = 0; i < disk->count; i++) {
        json_begin_object(&json, NULL);
        json_number(&json, "slice", i);
        json_number(&json, "offset", in_bytes(disk->slices[i].first_sector));
        json_number(&json, "size", in_bytes(disk->slice_sectors));
        json_bool(&json, "formatted", disk->slices[i].formatted);
        json_bool(&json, "bootable", disk->slices[i].bootable);
        json_string(&json, "diskdef", make_diskdef(disk, i, diskdef));
        json_end_object(&json);
    }
    json_end_array(&json);
    json_end_object(&json);
}

static void print_diskdefs(const struct dzfs_romwbw *disk)
{
    char diskdef[DISKDEF_SIZE];
    bool first = true;
    for (uint32_t i = 0; i < disk->count; i++) {
        if (!disk->slices[i].formatted)
            continue;
        if (first)
            printf(
                "\nFor the files, use cpmtools. Save the lines below as 'diskdefs' in the current\n"
                "folder, and then run 'cpmls -T raw -f slice%u IMAGE', or cpmcp.\n",
                i);
        printf("\n%s", make_diskdef(disk, i, diskdef));
        first = false;
    }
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
    print_diskdefs(disk);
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
