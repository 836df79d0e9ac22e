#include "tools/drives/file_table.h"

#include "dzfs/disk.h"

#include <string.h>

int file_table_read(struct file_table *table, struct dzfs_device *disk)
{
    memset(table->sectors, 0, sizeof table->sectors);
    uint32_t count = disk->sectors < DATA_START ? disk->sectors : DATA_START;
    return dzfs_device_read(disk, 0, count, table->sectors);
}

int file_table_list(struct file_table *table, struct dzfs_device *disk)
{
    memset(table->live, 0, sizeof table->live);
    dzfs_volume *volume;
    int error = file_table_read(table, disk);
    if (error || (error = dzfs_open_device(disk, DZFS_OPEN_SALVAGE, 1, &volume)))
        return error;
    struct dzfs_stat stat;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &stat);) {
        table->live[stat.slot] = !stat.deleted;
        memcpy(table->names[stat.slot], stat.name, DZFS_TEXT_SIZE);
    }
    return dzfs_close(volume);
}

struct entry entry_in_sector(const uint8_t sector[DZFS_SECTOR_SIZE], uint32_t index)
{
    struct entry entry;
    dzfs_entry_decode(sector + (size_t)index * ENTRY_SIZE, &entry);
    return entry;
}

struct entry file_table_entry(const struct file_table *table, uint32_t slot)
{
    return entry_in_sector(table->sectors[table_sector_of(slot)], slot % ENTRIES_PER_SECTOR);
}

uint32_t file_table_owner(const struct file_table *table, uint32_t sector)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        if (!table->live[slot])
            continue;
        struct entry entry = file_table_entry(table, slot);
        if (sector >= entry.first && sector - entry.first < sectors_for(entry.size))
            return slot;
    }
    return TABLE_SLOTS;
}

bool entry_is_file(const struct entry *entry)
{
    return entry->name[0] != '\0' && entry->name[0] != '~';
}

bool entry_has_same_data(const struct entry *a, const struct entry *b)
{
    return a->name[0] && b->name[0] && a->first == b->first && a->size == b->size &&
           a->sectors == b->sectors;
}
