#include "dzfs/volume/read.h"

#include "dzfs/layout/superblock.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

#include <errno.h>
#include <string.h>

void dzfs_get_info(const dzfs_volume *volume, struct dzfs_info *info)
{
    *info = (struct dzfs_info){
        .size = dzfs_device_bytes(volume->image),
        .partitions = volume->partitions,
        .slots = dzfs_slot_limit(volume),
    };
    if (dzfs_is_superblock(volume->superblock))
        dzfs_superblock_describe(volume->superblock, info);
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        info->files += is_live(volume, slot);
        info->deleted += volume->slots[slot].state == SLOT_DELETED;
        info->free_slots += slot < info->slots && dzfs_slot_free(volume, slot);
    }
}

bool dzfs_is_mark1_card(const dzfs_volume *volume)
{
    return volume->partitions > 1 ||
           (dzfs_is_superblock(volume->superblock) && dzfs_superblock_is_mark1(volume->superblock));
}

uint32_t dzfs_first_empty_slot(const dzfs_volume *volume)
{
    return volume->end;
}

uint32_t dzfs_data_end(const dzfs_volume *volume, uint32_t slot)
{
    const struct entry *entry = &volume->slots[slot].entry;
    bool on_disk = !volume->slots[slot].garbled && dzfs_data_in_range(volume, entry);
    return on_disk ? entry->first + sector_count_for(entry->size) : 0;
}

uint32_t dzfs_sectors_in_use(const dzfs_volume *volume)
{
    const uint32_t most_loaded = 256; /* for a sector count of 0 */
    uint32_t end = DATA_START;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        uint32_t first = volume->slots[slot].entry.first;
        uint32_t start = first > home_sector(slot) ? first : home_sector(slot);
        if (volume->slots[slot].state != SLOT_EMPTY && start + most_loaded > end)
            end = start + most_loaded;
    }
    return end < volume->device->sectors ? end : volume->device->sectors;
}

static void describe(const dzfs_volume *volume, uint32_t slot, struct dzfs_stat *stat)
{
    const struct entry *entry = &volume->slots[slot].entry;
    *stat = (struct dzfs_stat){
        .deleted = !is_live(volume, slot),
        .unreachable = slot > volume->end || slot >= DZFS_VISIBLE_SLOTS,
        .slot = slot,
        .size = entry->size,
        .meta = dzfs_entry_meta(entry),
    };
    dzfs_table_name(volume, slot, stat->name);
    memcpy(stat->stored_name, entry->name, DZFS_NAME_MAX);
}

bool dzfs_next(const dzfs_volume *volume, uint32_t *cursor, struct dzfs_stat *stat)
{
    while (*cursor < TABLE_SLOTS && !is_named(volume, *cursor))
        ++*cursor;
    if (*cursor >= TABLE_SLOTS)
        return false;
    describe(volume, (*cursor)++, stat);
    return true;
}

int dzfs_lookup(const dzfs_volume *volume, const char *name, struct dzfs_stat *stat)
{
    uint32_t slot = dzfs_table_find(volume, name);
    if (slot == NO_SLOT)
        return DZFS_E_NOT_FOUND;
    describe(volume, slot, stat);
    return 0;
}

int dzfs_read(dzfs_volume *volume, uint32_t slot, void *buffer, size_t size)
{
    if (slot >= TABLE_SLOTS || !is_named(volume, slot))
        return DZFS_E_NOT_FOUND;
    const struct entry *entry = &volume->slots[slot].entry;
    if (size > entry->size)
        return -EINVAL;
    if (size > 0 && entry->first < DATA_START)
        return DZFS_E_DAMAGED;
    int error = dzfs_data_read(volume, entry->first, buffer, size);
    if (!error && dzfs_stray_is_sure(volume, slot))
        error = dzfs_stray_read(volume, slot, buffer, size);
    return error;
}

int dzfs_read_at(dzfs_volume *volume, const char *name, size_t offset, void *buffer, size_t size,
                 size_t *count)
{
    *count = 0;
    uint32_t slot = dzfs_table_find(volume, name);
    if (slot == NO_SLOT)
        return DZFS_E_NOT_FOUND;
    size_t length = volume->slots[slot].entry.size;
    if (offset >= length || size == 0)
        return 0;
    if (size > length - offset)
        size = length - offset;

    uint8_t data[DZFS_READ_MAX];
    int error = dzfs_read(volume, slot, data, offset + size);
    if (error)
        return error;
    memcpy(buffer, data + offset, size);
    *count = size;
    return 0;
}
