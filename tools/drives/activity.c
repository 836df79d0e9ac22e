#include "tools/drives/activity.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/superblock.h"

#include <string.h>

/* No one operation searches the table this often, so a guest that does is polling it. */
enum {
    POLLING_SCANS = 8
};

static bool starts_block(uint32_t sector)
{
    return is_data_sector(sector) && sector == home_sector(block_of(sector));
}

void activity_note_read(struct activity *activity, uint32_t sector)
{
    uint32_t left = sector == activity->next_read ? activity->left_to_load : 0;
    if (!left && starts_block(sector)) {
        struct entry entry = file_table_entry(&activity->table, block_of(sector));
        left = entry.first == sector ? entry.sectors : 1;
    }
    activity->left_to_load = left ? left - 1 : 0;
    activity->finished = left == 1;
    activity->next_read = sector + 1;
    activity->scans = sector < DATA_START ? activity->scans + (sector <= TABLE_START) : 0;
    if (is_table_sector(sector)) {
        activity->seen[sector] = true;
        activity->stale[sector] = false;
    }
}

void activity_note_failed_read(struct activity *activity, uint32_t sector)
{
    if (is_table_sector(sector))
        activity->seen[sector] = activity->stale[sector] = true;
}

static void set_saving(struct activity *activity, struct unclaimed *block, bool saving)
{
    activity->saves += (unsigned)saving - (unsigned)block->saving;
    block->saving = saving;
}

static void forget_block(struct activity *activity, struct unclaimed *block)
{
    set_saving(activity, block, false);
    *block = (struct unclaimed){0};
}

static void note_data(struct activity *activity, uint32_t sector)
{
    struct unclaimed *block = &activity->blocks[block_of(sector)];
    /* Some ROMs write a sector too many, which starts no save in the next block. */
    if (starts_block(sector) && sector != activity->next_write) {
        forget_block(activity, block);
        struct entry entry = file_table_entry(&activity->table, block_of(sector));
        bool in_use = entry_is_file(&entry) && dzfs_entry_plausible(&entry, block_of(sector));
        set_saving(activity, block, !in_use && dzfs_is_superblock(activity->table.sectors[0]));
    }
    block->sectors |= UINT64_C(1) << (sector - DATA_START) % BLOCK_SECTORS;
}

static void note_new_file(struct activity *activity, uint32_t slot, const struct entry *entry)
{
    if (!starts_block(entry->first))
        return;
    struct unclaimed *block = &activity->blocks[block_of(entry->first)];
    uint32_t count = sectors_for(entry->size);
    uint64_t needed = count >= BLOCK_SECTORS ? UINT64_MAX : (UINT64_C(1) << count) - 1;
    activity->incomplete[slot] = block->sectors && needed & ~block->sectors;
}

static void note_entries(struct activity *activity, uint32_t sector, const uint8_t *bytes)
{
    const uint8_t *old_bytes = activity->table.sectors[sector];
    for (uint32_t i = 0; i < ENTRIES_PER_SECTOR; i++) {
        size_t at = (size_t)i * ENTRY_SIZE;
        if (memcmp(old_bytes + at, bytes + at, ENTRY_SIZE) == 0)
            continue;
        struct entry old = entry_in_sector(old_bytes, i), entry = entry_in_sector(bytes, i);
        /* Emptying an entry, or changing a deleted one, may only prepare for a save. */
        activity->finished |= entry_is_file(&entry) || (entry_is_file(&old) && entry.name[0]);
        if (!entry_is_file(&entry))
            continue;
        if (!entry_is_file(&old) && !entry_has_same_data(&old, &entry))
            note_new_file(activity, first_slot_in(sector) + i, &entry);
        if (starts_block(entry.first))
            forget_block(activity, &activity->blocks[block_of(entry.first)]);
    }
}

void activity_note_write(struct activity *activity, uint32_t sector, const uint8_t *bytes)
{
    activity->finished = false;
    activity->no_effect = is_table_sector(sector) && sector > TABLE_START &&
                          dzfs_is_superblock(activity->table.sectors[0]) &&
                          !filled_with(bytes, DZFS_SECTOR_SIZE, bytes[0]) &&
                          memcmp(activity->table.sectors[sector], bytes, DZFS_SECTOR_SIZE) == 0;
    activity->scans = activity->left_to_load = 0;
    if (is_data_sector(sector))
        note_data(activity, sector);
    else if (is_table_sector(sector))
        note_entries(activity, sector, bytes);
    if (sector < DATA_START) {
        memcpy(activity->table.sectors[sector], bytes, DZFS_SECTOR_SIZE);
        activity->stale[sector] = false;
    }
    activity->next_write = sector + 1;
}

int activity_note_change(struct activity *activity, struct dzfs_device *disk)
{
    uint8_t old[DATA_START][DZFS_SECTOR_SIZE];
    memcpy(old, activity->table.sectors, sizeof old);
    int error = file_table_read(&activity->table, disk);
    for (uint32_t i = TABLE_START; i < DATA_START; i++)
        if (activity->seen[i] && memcmp(old[i], activity->table.sectors[i], DZFS_SECTOR_SIZE) != 0)
            activity->stale[i] = true;
    /* Even a block with no entry is not safe: replacing a file borrows one. */
    for (uint32_t i = 0; i < TABLE_SLOTS; i++)
        activity->blocks[i].outdated |= activity->blocks[i].sectors & 1;
    return error;
}

uint32_t activity_end(struct activity *activity)
{
    activity->left_to_load = activity->next_write = 0;
    for (uint32_t i = 0; activity->saves && i < TABLE_SLOTS; i++) {
        if (activity->blocks[i].saving) {
            set_saving(activity, &activity->blocks[i], false);
            return i;
        }
    }
    return TABLE_SLOTS;
}

bool activity_is_unfinished(const struct activity *activity)
{
    return activity->left_to_load > 0 || activity->saves > 0;
}

bool activity_starts_afresh(const struct activity *activity, uint32_t sector)
{
    if (activity->scans >= POLLING_SCANS)
        return sector <= TABLE_START;
    return sector == TABLE_START && activity->finished && !activity->saves;
}

static bool refuses_data(struct activity *activity, const struct file_table *files, uint32_t sector)
{
    struct unclaimed *block = &activity->blocks[block_of(sector)];
    bool suspect = block->outdated || memchr(activity->stale, true, sizeof activity->stale);
    uint32_t owner = suspect ? file_table_owner(files, sector) : TABLE_SLOTS;
    if (owner == TABLE_SLOTS || !(block->outdated || activity->stale[table_sector_of(owner)]))
        return false;
    block->outdated = true; /* so that the entry for this data is refused too */
    return true;
}

static bool refuses_entries(struct activity *activity, uint32_t sector, const uint8_t *bytes)
{
    if (filled_with(bytes, DZFS_SECTOR_SIZE, bytes[0]))
        return false; /* a format rests on nothing */
    bool refused = activity->stale[sector];
    for (uint32_t i = 0; i < ENTRIES_PER_SECTOR; i++) {
        struct entry old = entry_in_sector(activity->table.sectors[sector], i);
        struct entry entry = entry_in_sector(bytes, i);
        bool same = entry_has_same_data(&old, &entry) &&
                    memcmp(&old.created, &entry.created, sizeof old.created) == 0;
        if (same || !entry_is_file(&entry) || !starts_block(entry.first))
            continue;
        struct unclaimed *block = &activity->blocks[block_of(entry.first)];
        refused |= block->outdated;
        if (refused)
            forget_block(activity, block);
    }
    return refused;
}

bool activity_refuses(struct activity *activity, const struct file_table *files, uint32_t sector,
                      const uint8_t *bytes)
{
    if (is_table_sector(sector))
        return refuses_entries(activity, sector, bytes);
    return is_data_sector(sector) && refuses_data(activity, files, sector);
}
