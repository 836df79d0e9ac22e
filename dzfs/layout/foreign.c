#include "dzfs/layout/foreign.h"

#include "dzfs/layout/bytes.h"

enum {
    HEAD_SECTORS = 3, /* enough for every signature below */
    MBR_TABLE = 0x1BE,
    MBR_ENTRY_SIZE = 16,
    MBR_ENTRIES = 4,
    MBR_TYPE = 4,
    MBR_START = 8,
    MBR_LENGTH = 12,
    MBR_SIGNATURE = 0x1FE,
    TYPE_ROMWBW = 0x2E,
    CPM_ENTRY_SIZE = 32,
    CPM_UNUSED = 0xE5,
    CPM_LAST_USER = 0x21, /* users 0 to 31, a label and time stamps */
    BOOT_MARK = 0x580,
};

static const struct signature {
    uint16_t offset;
    const char *bytes;
    const char *meaning;
} signatures[] = {
    {0x003, "EXFAT   ", "an exFAT file system"},
    {0x003, "NTFS    ", "an NTFS file system"},
    {0x036, "FAT1", "a FAT file system"},
    {0x036, "FAT     ", "a FAT file system"},
    {0x052, "FAT32   ", "a FAT file system"},
    {0x200, "EFI PART", "a GPT partition table"},
    {0x438, "\x53\xEF", "an ext2, ext3 or ext4 file system"},
    {0x000, "PK\x03\x04", "a zip archive"},
    {0x000,
     "\xFD"
     "7zXZ",
     "an xz archive"},
};

static const struct layout {
    const char *name;
    uint32_t slice_sectors, directory, entries;
} hd1k = {"hd1k", 16384, 32, 1024}, hd512 = {"hd512", 16640, 256, 512};

static const uint8_t *mbr_entry(const uint8_t *sector, size_t index)
{
    return sector + MBR_TABLE + index * MBR_ENTRY_SIZE;
}

static bool has_partitions(const uint8_t *sector)
{
    bool any = false;
    for (size_t i = 0; i < MBR_ENTRIES; i++) {
        const uint8_t *entry = mbr_entry(sector, i);
        if (entry[0] & 0x7F)
            return false;
        any = any || (entry[MBR_TYPE] && get32(entry + MBR_LENGTH));
    }
    return any && get16(sector + MBR_SIGNATURE) == 0xAA55;
}

static bool is_cpm_entry(const uint8_t *entry)
{
    if (entry[0] == CPM_UNUSED || entry[0] == CPM_LAST_USER)
        return true;
    for (size_t i = 1; i <= 11; i++)
        if ((entry[i] & 0x7F) < ' ' || (entry[i] & 0x7F) == 0x7F)
            return false;
    return entry[0] < CPM_LAST_USER;
}

static struct dzfs_romwbw_slice probe_slice(struct dzfs_device *device, const struct layout *layout,
                                            uint32_t start)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    struct dzfs_romwbw_slice slice = {.first_sector = start};
    slice.bootable = !dzfs_device_read(device, start + BOOT_MARK / DZFS_SECTOR_SIZE, 1, sector) &&
                     get16(sector + BOOT_MARK % DZFS_SECTOR_SIZE) == 0xA55A;
    slice.formatted = !dzfs_device_read(device, start + layout->directory, 1, sector);
    for (size_t at = 0; at < sizeof sector && slice.formatted; at += CPM_ENTRY_SIZE)
        slice.formatted = is_cpm_entry(sector + at);
    return slice;
}

/* List the whole slices from `start` up to `end`. Returns whether any shows signs of use. */
static bool list_slices(struct dzfs_device *device, const struct layout *layout, uint64_t start,
                        uint64_t end, struct dzfs_romwbw *disk)
{
    bool used = false;
    disk->layout = layout->name;
    disk->slice_sectors = layout->slice_sectors;
    disk->directory_sector = layout->directory;
    disk->directory_entries = layout->entries;
    disk->count = 0;
    for (; start + layout->slice_sectors <= end &&
           start + layout->slice_sectors <= device->sectors && disk->count < DZFS_ROMWBW_MAX_SLICES;
         start += layout->slice_sectors) {
        struct dzfs_romwbw_slice slice = probe_slice(device, layout, (uint32_t)start);
        disk->slices[disk->count++] = slice;
        used = used || slice.formatted;
    }
    return used;
}

static const char *match_signature(const uint8_t *head)
{
    for (size_t i = 0; i < sizeof signatures / sizeof signatures[0]; i++)
        if (!memcmp(head + signatures[i].offset, signatures[i].bytes, strlen(signatures[i].bytes)))
            return signatures[i].meaning;
    return NULL;
}

bool dzfs_romwbw_probe(struct dzfs_device *device, struct dzfs_romwbw *disk)
{
    uint8_t head[HEAD_SECTORS * DZFS_SECTOR_SIZE];
    if (dzfs_device_read(device, 0, HEAD_SECTORS, head) || match_signature(head))
        return false;

    uint64_t end = device->sectors;
    for (size_t i = 0; i < MBR_ENTRIES && has_partitions(head); i++) {
        const uint8_t *entry = mbr_entry(head, i);
        uint64_t start = get32(entry + MBR_START);
        if (entry[MBR_TYPE] == TYPE_ROMWBW) {
            list_slices(device, &hd1k, start, start + get32(entry + MBR_LENGTH), disk);
            return true;
        }
        if (entry[MBR_TYPE] && start < end)
            end = start; /* hd512 slices stop where a FAT partition starts */
    }
    /* Neither of these has a signature: one hd1k slice on its own, and hd512. */
    if (device->sectors == hd1k.slice_sectors)
        return list_slices(device, &hd1k, 0, end, disk);
    /* Any disk full of 0xE5 has empty directories, so then the size must be right too. */
    bool erased = filled_with(head, sizeof head, CPM_UNUSED);
    return list_slices(device, &hd512, 0, end, disk) &&
           (!erased || device->sectors % hd512.slice_sectors == 0);
}

const char *dzfs_identify(struct dzfs_device *device)
{
    uint8_t head[HEAD_SECTORS * DZFS_SECTOR_SIZE] = {0};
    struct dzfs_romwbw romwbw;
    if (dzfs_device_read(device, 0, device->sectors < HEAD_SECTORS ? device->sectors : HEAD_SECTORS,
                         head))
        return NULL;
    if (dzfs_romwbw_probe(device, &romwbw))
        return "RomWBW CP/M slices";
    const char *meaning = match_signature(head);
    return meaning || !has_partitions(head) ? meaning : "an MBR partition table";
}
