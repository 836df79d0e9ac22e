#include "dzfs/volume/steps.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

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
        dzfs_order_sector_dirty(volume, slot - 1))
        return dzfs_barrier(volume);
    return 0;
}

int dzfs_prepare_slot(dzfs_volume *volume, uint32_t slot)
{
    while (volume->end <= slot) {
        uint32_t empty = volume->end;
        int error = extend_table(volume, empty);
        if (error || empty == slot)
            return error;
        dzfs_table_set_placeholder(volume, empty);
    }
    return 0;
}

int dzfs_create_file(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data)
{
    int error = dzfs_barrier_before_reuse(volume);
    if (error || (error = dzfs_prepare_slot(volume, slot)) ||
        (error = dzfs_write_data(volume, home_sector(slot), data, entry.size)))
        return error;
    if (!(volume->flags & DZFS_OPEN_LAZY))
        dzfs_barrier_before_table(volume);
    dzfs_entry_place(&entry, slot);
    dzfs_table_set(volume, slot, &entry);
    dzfs_order_file_created(volume, slot);
    dzfs_stray_dismiss(volume, slot);
    return 0;
}

/* Put the data at `sector`, and only then switch the entry to it. */
static int switch_to(dzfs_volume *volume, uint32_t slot, struct entry entry, uint32_t sector,
                     const void *data)
{
    int error = dzfs_write_data(volume, sector, data, entry.size);
    if (error || (error = dzfs_barrier(volume)))
        return error;
    dzfs_entry_place(&entry, slot);
    entry.first = (uint16_t)sector;
    dzfs_table_set(volume, slot, &entry);
    return dzfs_barrier(volume);
}

int dzfs_store_in_spare(dzfs_volume *volume, uint32_t slot, uint32_t spare, struct entry entry,
                        const void *data)
{
    int error = dzfs_prepare_slot(volume, spare);
    if (error)
        return error;
    dzfs_table_set_placeholder(volume, spare);
    error = dzfs_barrier_before_reuse(volume);
    return error ? error : switch_to(volume, slot, entry, home_sector(spare), data);
}

int dzfs_store_at_home(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data)
{
    int error = dzfs_barrier_before_reuse(volume);
    return error ? error : switch_to(volume, slot, entry, home_sector(slot), data);
}

int dzfs_move_home(dzfs_volume *volume, uint32_t slot)
{
    uint8_t data[DZFS_FILE_MAX];
    struct entry entry = volume->slots[slot].entry;
    int error = dzfs_data_read(volume, entry.first, data, entry.size);
    return error ? error : dzfs_store_at_home(volume, slot, entry, data);
}

int dzfs_move_files(dzfs_volume *volume, const uint16_t *from, const uint16_t *to, size_t count)
{
    uint8_t data[DZFS_FILE_MAX];
    int error = 0;
    for (size_t i = 0; i < count && !error; i++) {
        struct entry entry = volume->slots[from[i]].entry;
        if (!(error = dzfs_data_read(volume, entry.first, data, entry.size)))
            error = dzfs_create_file(volume, to[i], entry, data);
        /* These files are old, so even a lazy volume must not leave them with wrong bytes. */
        dzfs_barrier_before_table(volume);
    }
    /* The new entries come before the old ones go. Within one sector, both change at once. */
    if (error || (!same_table_sector(to[0], from[count - 1]) && (error = dzfs_barrier(volume))))
        return error;
    for (size_t i = 0; i < count; i++)
        dzfs_table_set_placeholder(volume, from[i]);
    return dzfs_barrier(volume);
}

void dzfs_trim_table(dzfs_volume *volume)
{
    /* No order is needed here. A cut may leave placeholders behind the end, which do no harm. */
    while (volume->end > 0 && volume->slots[volume->end - 1].state == SLOT_PLACEHOLDER &&
           volume->users[volume->end - 1] == 0)
        dzfs_table_clear(volume, volume->end - 1);
}

int dzfs_drop_deleted(dzfs_volume *volume, uint32_t from)
{
    for (uint32_t slot = from; slot < TABLE_SLOTS; slot++)
        if (volume->slots[slot].state == SLOT_DELETED)
            dzfs_table_set_placeholder(volume, slot);
    int error = dzfs_barrier(volume);
    dzfs_trim_table(volume);
    return error;
}

int dzfs_recover(dzfs_volume *volume)
{
    /* The state that was found may not be on the medium yet, if its writer was killed. */
    int error = dzfs_barrier(volume);
    for (uint32_t slot = 0; slot < TABLE_SLOTS && !error; slot++) {
        if (volume->slots[slot].state == SLOT_SECOND_COPY)
            dzfs_table_set_placeholder(volume, slot);
        else if (volume->slots[slot].parked)
            error = dzfs_move_home(volume, slot);
    }
    volume->interrupted = false;
    if (error)
        return error;
    dzfs_trim_table(volume);
    return dzfs_barrier(volume);
}
