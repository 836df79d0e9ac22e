#include "tools/drives/damage.h"

#include "dzfs/layout/bytes.h"

#include <string.h>

int damage_begin(struct damage *damage, struct dzfs_device *disk)
{
    if (damage->before)
        return 0;
    damage->disk = disk;
    memset(damage->written, 0, sizeof damage->written);
    (void)file_table_list(&damage->files, disk); /* a disk that is not DZFS has no files to harm */
    return dzfs_device_overlay(disk, &damage->before);
}

int damage_keep(struct damage *damage, uint32_t sector)
{
    if (sector >= DAMAGE_SECTORS || damage->written[sector])
        return 0;
    uint8_t bytes[DZFS_SECTOR_SIZE];
    int error = dzfs_device_read(damage->disk, sector, 1, bytes);
    if (!error)
        error = dzfs_device_write(damage->before, sector, 1, bytes);
    damage->written[sector] = !error;
    return error;
}

bool damage_is_format(const struct damage *damage, const struct file_table *now)
{
    const uint8_t *first = now->sectors[TABLE_START];
    return damage->written[0] && damage->written[TABLE_START] &&
           filled_with(first, DZFS_SECTOR_SIZE, first[0]);
}

static bool data_differs(const struct damage *damage, const struct entry *entry)
{
    for (uint32_t i = 0; i < sectors_for(entry->size); i++) {
        uint32_t sector = entry->first + i, left = entry->size - i * DZFS_SECTOR_SIZE;
        uint8_t old[DZFS_SECTOR_SIZE], present[DZFS_SECTOR_SIZE];
        if (sector < DAMAGE_SECTORS && damage->written[sector] &&
            dzfs_device_read(damage->before, sector, 1, old) == 0 &&
            dzfs_device_read(damage->disk, sector, 1, present) == 0 &&
            memcmp(old, present, left < sizeof old ? left : sizeof old) != 0)
            return true;
    }
    return false;
}

/* A program that saves over a file writes it from the start, or changes its entry to match. */
static bool was_saved_over(const struct damage *damage, uint32_t slot, const struct entry *old,
                           const struct entry *entry)
{
    if (memcmp(old->name, entry->name, DZFS_NAME_MAX) != 0 || !dzfs_entry_plausible(entry, slot))
        return false;
    return !dzfs_entry_same_file(old, entry) ||
           (damage->written[table_sector_of(slot)] && damage->written[old->first] &&
            old->first == home_sector(slot) && !damage->written[old->first - 1]);
}

enum harm damage_to_file(const struct damage *damage, const struct file_table *now, uint32_t slot)
{
    if (!damage->files.live[slot])
        return HARM_NONE;
    if (damage_is_format(damage, now))
        return HARM_FORMATTED;
    struct entry old = file_table_entry(&damage->files, slot), entry = file_table_entry(now, slot);
    if (was_saved_over(damage, slot, &old, &entry))
        return HARM_NONE;
    if (!entry_has_same_data(&old, &entry))
        return HARM_ENTRY;
    if (!data_differs(damage, &old))
        return HARM_NONE;
    /* New data under another name is another file, even of the same size. */
    return memcmp(old.name, entry.name, DZFS_NAME_MAX) == 0 ? HARM_DATA : HARM_ENTRY;
}

void damage_end(struct damage *damage)
{
    dzfs_device_abandon(damage->before);
    damage->before = NULL;
}
