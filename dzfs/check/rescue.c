#include "dzfs/check/rescue.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/name.h"
#include "dzfs/volume/barrier.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/table.h"

#include <stdio.h>

struct dzfs_time dzfs_latest_time(const dzfs_volume *volume)
{
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    struct stamp latest =
        dzfs_stamp_encode(info.created.year ? info.created : dzfs_time_from_unix(0, true));
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        struct stamp stamp = volume->slots[slot].entry.modified;
        bool later =
            stamp.date != latest.date ? stamp.date > latest.date : stamp.time > latest.time;
        if (later && is_live(volume, slot) && !volume->slots[slot].garbled &&
            dzfs_stamp_valid(stamp))
            latest = stamp;
    }
    return dzfs_stamp_decode(latest);
}

void dzfs_name_uniquely(const dzfs_volume *volume, uint32_t slot, const char *wanted,
                        struct entry *entry)
{
    char name[DZFS_TEXT_SIZE], suffix[DZFS_NAME_MAX] = "";
    for (unsigned attempt = 2;; attempt++) {
        (void)snprintf(name, sizeof name, "%.*s%s", (int)(DZFS_NAME_MAX - strlen(suffix)), wanted,
                       suffix);
        dzfs_name_pad(entry->name, DZFS_NAME_MAX, name);
        uint32_t owner = dzfs_table_find_as_dzos(volume, entry->name);
        if (dzfs_check_name(name) == 0 && (owner == NO_SLOT || owner == slot))
            return;
        (void)snprintf(suffix, sizeof suffix, "_%u", attempt);
    }
}

void dzfs_name_rescued(const dzfs_volume *volume, uint32_t slot, uint32_t origin,
                       struct entry *entry)
{
    char name[DZFS_TEXT_SIZE];
    (void)snprintf(name, sizeof name, "rescued%04u", origin);
    dzfs_name_uniquely(volume, slot, name, entry);
}

struct entry dzfs_rescued_entry(const dzfs_volume *volume, size_t size)
{
    struct stamp stamp = dzfs_stamp_encode(dzfs_latest_time(volume));
    return (struct entry){
        .created = stamp, .modified = stamp, .size = (uint16_t)size, .load = DZFS_FREE_RAM};
}

int dzfs_rescue_as(dzfs_volume *volume, uint32_t origin, struct entry entry, const void *data)
{
    /* A deleted file's slot is the last resort. */
    uint32_t slot = dzfs_spare_slot(volume, entry.size);
    if (slot >= dzfs_slot_limit(volume))
        slot = dzfs_free_slot(volume, entry.size);
    if (slot == NO_SLOT)
        return DZFS_E_FULL;
    dzfs_name_rescued(volume, NO_SLOT, origin, &entry);
    int error = dzfs_create_file(volume, slot, entry, data);
    return error ? error : dzfs_barrier(volume);
}

int dzfs_rescue(dzfs_volume *volume, uint32_t origin, const void *data, size_t size)
{
    return dzfs_rescue_as(volume, origin, dzfs_rescued_entry(volume, size), data);
}

int dzfs_read_block(const dzfs_volume *volume, uint32_t slot, uint8_t data[DZFS_FILE_MAX],
                    size_t *size)
{
    *size = DZFS_FILE_MAX;
    while (*size > 0 && !dzfs_block_fits(volume, slot, *size))
        *size -= DZFS_SECTOR_SIZE;
    int error = dzfs_data_read(volume, home_sector(slot), data, *size);
    if (!error && is_blank(data, *size))
        *size = 0;
    while (!error && *size > 0 && filled_with(data + *size - DZFS_SECTOR_SIZE, DZFS_SECTOR_SIZE, 0))
        *size -= DZFS_SECTOR_SIZE;
    return error;
}
