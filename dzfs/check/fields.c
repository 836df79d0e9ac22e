#include "dzfs/check/fields.h"

#include "dzfs/check/check.h"
#include "dzfs/check/rescue.h"
#include "dzfs/layout/guess.h"
#include "dzfs/layout/name.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/table.h"

#include <string.h>

static void mend_name(const dzfs_volume *volume, uint32_t slot, struct entry *entry)
{
    char name[DZFS_NAME_MAX + 1] = "";
    size_t length = dzfs_name_length(entry->name, DZFS_NAME_MAX);
    size_t word = dzfs_name_word_length(entry->name);
    bool typeable = word > 0;
    for (size_t i = 0; i < length; i++) {
        bool keep = dzfs_name_typeable(entry->name[i]);
        typeable = typeable && (keep || i >= word);
        name[i] = (char)(keep && entry->name[i] != '/' ? entry->name[i] : '_');
    }
    if (length == 0)
        dzfs_name_rescued(volume, slot, slot, entry);
    else if (!typeable || dzfs_table_hidden_by(volume, slot) != NO_SLOT)
        dzfs_name_uniquely(volume, slot, name, entry);
    else if (word < length || dzfs_name_nul_padded(entry->name))
        memset(entry->name + word, ' ', DZFS_NAME_MAX - word);
}

int dzfs_repair_name(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    mend_name(volume, slot, &entry);
    if (memcmp(entry.name, volume->slots[slot].entry.name, DZFS_NAME_MAX) != 0)
        dzfs_table_set(volume, slot, &entry);
    return 0;
}

static void mend_dates(const dzfs_volume *volume, struct entry *entry)
{
    struct dzfs_time created = dzfs_stamp_decode(entry->created);
    struct dzfs_time modified = dzfs_stamp_decode(entry->modified);
    if (!created.year || !modified.year) {
        struct dzfs_time first = dzfs_stamp_decode(dzfs_stamp_swapped(entry->created));
        struct dzfs_time second = dzfs_stamp_decode(dzfs_stamp_swapped(entry->modified));
        if (first.year && second.year) {
            created = first;
            modified = second;
        }
    }
    if (!modified.year)
        modified = created.year ? created : dzfs_latest_time(volume);
    entry->created = dzfs_stamp_encode(created.year ? created : modified);
    entry->modified = dzfs_stamp_encode(modified);
}

/*
 * dzOS loads by the sector count, not by the size. If a count that is too high takes in data from
 * the file's own block, it may be the size that is wrong, so the count stays.
 */
static int mend_count(const dzfs_volume *volume, uint32_t slot, struct entry *entry)
{
    uint32_t needed = sector_count_for(entry->size);
    /* makeimgfile adds a sector to a size that fills its last one. */
    bool rounded_up = entry->sectors == entry->size / DZFS_SECTOR_SIZE + 1;
    bool may_work =
        !rounded_up && is_home(volume, slot) && !dzfs_load_wraps(entry->load, entry->sectors);
    for (uint32_t i = needed; may_work && i < entry->sectors && i < BLOCK_SECTORS &&
                              entry->first + i < volume->device->sectors;
         i++) {
        bool blank;
        int error = dzfs_sector_is_blank(volume, entry->first + i, &blank);
        if (error || !blank)
            return error;
    }
    entry->sectors = (uint8_t)needed;
    return 0;
}

/*
 * Address 0 means the start of free RAM, which differs between machines. A program whose header
 * names another address may be for one of the others, and work there only as it is.
 */
static int mend_load(const dzfs_volume *volume, struct entry *entry)
{
    if (entry->load != 0)
        return 0;
    uint8_t start[DZFS_SECTOR_SIZE] = {0};
    int error = entry->size > 0 && dzfs_data_in_range(volume, entry)
                    ? dzfs_data_read(volume, entry->first, start, sizeof start)
                    : 0;
    uint16_t wanted;
    if (!error && (!dzfs_program_header(start, entry->size, &wanted) || wanted == DZFS_FREE_RAM))
        entry->load = DZFS_FREE_RAM;
    return error;
}

int dzfs_repair_fields(dzfs_volume *volume, uint32_t slot)
{
    const struct entry *old = &volume->slots[slot].entry;
    struct entry entry = *old;
    mend_dates(volume, &entry);
    entry.number = (uint16_t)slot;
    int error = mend_count(volume, slot, &entry);
    if (error || (error = mend_load(volume, &entry)))
        return error;
    if (!dzfs_entry_same_file(&entry, old) || entry.sectors != old->sectors || old->number != slot)
        dzfs_table_set(volume, slot, &entry);
    return 0;
}
