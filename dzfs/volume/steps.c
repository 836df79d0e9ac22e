#include "dzfs/volume/volume.h"

/* Make sure that once dzOS no longer stops at `slot`, it will stop at the next that is empty. */
static int extend_table(dzfs_volume *volume, uint32_t slot)
{
    uint32_t next = slot + 1;
    while (next < TABLE_SLOTS && volume->slots[next].state != SLOT_EMPTY)
        next++;
    if (next < TABLE_SLOTS && is_stale(volume, next)) {
        dzfs_table_clear(volume, next);
        if (!same_table_sector(slot, next))
            return dzfs_barrier(volume);
    }
    /* If this table sector got there before the one below, its entries would be behind a hole. */
    bool starts_sector = slot > 0 && slot % ENTRIES_PER_SECTOR == 0;
    if (starts_sector && !(volume->flags & DZFS_OPEN_LAZY) &&
        volume->dirty >> (slot / ENTRIES_PER_SECTOR - 1) & 1)
        return dzfs_barrier(volume);
    return 0;
}

int dzfs_claim(dzfs_volume *volume, uint32_t slot)
{
    while (volume->end <= slot) {
        uint32_t empty = volume->end;
        int error = extend_table(volume, empty);
        if (error || empty == slot)
            return error;
        dzfs_table_reserve(volume, empty);
    }
    return 0;
}

int dzfs_create(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data)
{
    int error = dzfs_before_reuse(volume);
    if (error || (error = dzfs_claim(volume, slot)) ||
        (error = dzfs_data_write(volume, home_sector(slot), data, entry.size)))
        return error;
    if (!(volume->flags & DZFS_OPEN_LAZY))
        volume->data_first = true;
    dzfs_entry_place(&entry, slot);
    dzfs_table_set(volume, slot, &entry);
    if (has_stray(volume, slot))
        volume->strays &= ~(1U << slot); /* that was the deleted file's */
    volume->slots[slot].fresh = volume->has_fresh = true;
    return 0;
}

static bool can_lend(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    return dzfs_block_fits(volume, slot, size) && dzfs_slot_free(volume, slot) &&
           !covers_stray(volume, slot, size) &&
           home_sector(slot) + sectors_for(size) <= ADDRESSABLE_SECTORS;
}

uint32_t dzfs_spare_slot(const dzfs_volume *volume, size_t size)
{
    /* A deleted file is given up only if there is nothing else, and the highest goes first. */
    uint32_t deleted = NO_SLOT;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        if (!can_lend(volume, slot, size))
            continue;
        if (volume->slots[slot].state != SLOT_DELETED)
            return slot;
        deleted = slot;
    }
    return deleted;
}

/* Put the data at `sector`, and only then switch the entry to it. */
static int switch_to(dzfs_volume *volume, uint32_t slot, struct entry entry, uint32_t sector,
                     const void *data)
{
    int error = dzfs_data_write(volume, sector, data, entry.size);
    if (error || (error = dzfs_barrier(volume)))
        return error;
    dzfs_entry_place(&entry, slot);
    entry.first = (uint16_t)sector;
    dzfs_table_set(volume, slot, &entry);
    return dzfs_barrier(volume);
}

int dzfs_park(dzfs_volume *volume, uint32_t slot, uint32_t spare, struct entry entry,
              const void *data)
{
    bool was_deleted = volume->slots[spare].state == SLOT_DELETED;
    int error = dzfs_before_reuse(volume);
    if (error || (error = dzfs_claim(volume, spare)))
        return error;
    dzfs_table_reserve(volume, spare);
    if (was_deleted && (error = dzfs_barrier(volume)))
        return error;
    return switch_to(volume, slot, entry, home_sector(spare), data);
}

int dzfs_settle(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data)
{
    int error = dzfs_before_reuse(volume);
    return error ? error : switch_to(volume, slot, entry, home_sector(slot), data);
}

int dzfs_bring_home(dzfs_volume *volume, uint32_t slot)
{
    uint8_t data[DZFS_FILE_MAX];
    struct entry entry = volume->slots[slot].entry;
    int error = dzfs_data_read(volume, entry.first, data, entry.size);
    return error ? error : dzfs_settle(volume, slot, entry, data);
}

int dzfs_move_files(dzfs_volume *volume, const uint16_t *from, const uint16_t *to, size_t count)
{
    uint8_t data[DZFS_FILE_MAX];
    int error = dzfs_before_reuse(volume);
    for (size_t i = 0; i < count && !error; i++) {
        struct entry entry = volume->slots[from[i]].entry;
        if (!(error = dzfs_data_read(volume, entry.first, data, entry.size)))
            error = dzfs_create(volume, to[i], entry, data);
        volume->data_first = true;
    }
    /* Until the old entries go, each file has a twin. In one sector, both change at once. */
    if (error || (!same_table_sector(to[0], from[count - 1]) && (error = dzfs_barrier(volume))))
        return error;
    for (size_t i = 0; i < count; i++)
        dzfs_table_reserve(volume, from[i]);
    return dzfs_barrier(volume);
}

int dzfs_trim(dzfs_volume *volume)
{
    while (volume->end > 0 && volume->slots[volume->end - 1].state == SLOT_RESERVED &&
           volume->users[volume->end - 1] == 0) {
        /* As in extend_table(), but downwards. */
        bool crosses = volume->end % ENTRIES_PER_SECTOR == 0 && volume->dirty;
        int error = crosses ? dzfs_barrier(volume) : 0;
        if (error)
            return error;
        dzfs_table_clear(volume, volume->end - 1);
    }
    return 0;
}

int dzfs_drop_deleted(dzfs_volume *volume, uint32_t from)
{
    for (uint32_t slot = from; slot < TABLE_SLOTS; slot++) {
        if (volume->slots[slot].state == SLOT_DELETED)
            dzfs_table_reserve(volume, slot);
    }
    int error = dzfs_barrier(volume);
    return error ? error : dzfs_trim(volume);
}

int dzfs_recover(dzfs_volume *volume)
{
    /* The state that was found may itself be unsynced, if its writer was killed. */
    volume->unsynced = true;
    int error = dzfs_barrier(volume);
    for (uint32_t slot = 0; slot < TABLE_SLOTS && !error; slot++) {
        if (volume->slots[slot].state == SLOT_TWIN) {
            dzfs_table_reserve(volume, slot);
        } else if (volume->slots[slot].parked) {
            error = dzfs_bring_home(volume, slot);
        }
    }
    volume->interrupted = false;
    if (error || (error = dzfs_trim(volume)))
        return error;
    return dzfs_barrier(volume);
}
