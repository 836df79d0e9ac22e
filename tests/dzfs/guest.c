#include "tests/dzfs/guest.h"

#include "tests/harness/unit.h"

#include <string.h>
#include <zlib.h>

#define SCANNED_SLOTS 1008

static uint16_t word(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

/* Returns the first empty slot. */
static uint32_t read_table(struct dzfs_device *device, uint8_t table[SCANNED_SLOTS][32])
{
    REQUIRE(!dzfs_device_read(device, 1, 63, table));
    uint32_t end = 0;
    while (end < SCANNED_SLOTS && table[end][0] != 0)
        end++;
    return end;
}

static void load(struct dzfs_device *device, const uint8_t *entry, struct view_file *file)
{
    uint8_t data[255 * DZFS_SECTOR_SIZE];
    uint32_t sectors = entry[0x19];
    file->flags = entry[0x0E];
    file->size = word(entry + 0x17);
    file->load = word(entry + 0x1E);
    file->sound = sectors > 0 && file->size <= sectors * DZFS_SECTOR_SIZE &&
                  !dzfs_device_read(device, word(entry + 0x1C), sectors, data);
    file->crc = file->sound ? (uint32_t)crc32(0, data, file->size) : 0;
}

void guest_view(struct dzfs_device *device, struct view *view)
{
    uint8_t table[SCANNED_SLOTS][32], superblock[DZFS_SECTOR_SIZE];
    REQUIRE(!dzfs_device_read(device, 0, 1, superblock));
    uint32_t end = word(superblock) == 0xBAAB ? read_table(device, table) : 0;
    view->count = 0;
    for (uint32_t slot = 0; slot < end; slot++) {
        struct view_file file = {0};
        for (size_t i = 0; i < 14 && table[slot][i] != ' '; i++)
            file.name[i] = (char)(table[slot][i] ? table[slot][i] : '?');
        if (file.name[0] != '~' && !view_find(view, file.name)) {
            load(device, table[slot], &file);
            view->files[view->count++] = file;
        }
    }
}

void library_view(dzfs_volume *volume, struct view *view)
{
    uint8_t data[DZFS_READ_MAX];
    struct dzfs_stat stat;
    view->count = 0;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &stat);) {
        if (stat.deleted)
            continue;
        struct view_file *file = &view->files[view->count++];
        memcpy(file->name, stat.name, sizeof file->name);
        file->size = stat.size;
        file->flags = (uint8_t)(stat.meta.type << 4 | stat.meta.attributes);
        file->load = stat.meta.load;
        file->sound = !dzfs_read(volume, stat.slot, data, stat.size);
        file->crc = file->sound ? (uint32_t)crc32(0, data, stat.size) : 0;
    }
}

const struct view_file *view_find(const struct view *view, const char *name)
{
    for (size_t i = 0; i < view->count; i++)
        if (strcmp(view->files[i].name, name) == 0)
            return &view->files[i];
    return NULL;
}

bool view_file_equal(const struct view_file *a, const struct view_file *b)
{
    if (!a || !b)
        return a == b;
    return a->sound == b->sound && a->size == b->size && a->crc == b->crc && a->flags == b->flags &&
           a->load == b->load;
}

bool view_equal(const struct view *a, const struct view *b)
{
    for (size_t i = 0; i < a->count; i++)
        if (!view_file_equal(&a->files[i], view_find(b, a->files[i].name)))
            return false;
    return a->count == b->count;
}

void guest_scribble(struct dzfs_device *device)
{
    uint8_t table[SCANNED_SLOTS][32], junk[4 * DZFS_SECTOR_SIZE];
    memset(junk, 0x5A, sizeof junk);
    (void)dzfs_device_write(device, 65 + 64 * read_table(device, table), 4, junk);
}
