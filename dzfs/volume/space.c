#include "dzfs/volume/space.h"

#include "dzfs/volume/format.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

uint32_t dzfs_slot_limit(const dzfs_volume *volume)
{
    return dzfs_capacity(dzfs_device_bytes(volume->device), false, volume->flags);
}

bool dzfs_slot_free(const dzfs_volume *volume, uint32_t slot)
{
    return !is_live(volume, slot) && volume->users[slot] == 0;
}

uint32_t dzfs_free_slot(const dzfs_volume *volume, size_t size)
{
    uint32_t limit = dzfs_slot_limit(volume);
    for (uint32_t slot = 0; slot < limit; slot++)
        if (dzfs_slot_free(volume, slot) && !covers_stray(volume, slot, size))
            return slot;
    return NO_SLOT;
}

static bool can_be_spare(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    return dzfs_slot_free(volume, slot) && dzfs_block_fits(volume, slot, size) &&
           !covers_stray(volume, slot, size) &&
           home_sector(slot) + sectors_for(size) <= ADDRESSABLE_SECTORS;
}

uint32_t dzfs_spare_slot(const dzfs_volume *volume, size_t size)
{
    /* A deleted file is given up only if there is nothing else, and the highest goes first. */
    uint32_t deleted = NO_SLOT;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        if (!can_be_spare(volume, slot, size))
            continue;
        if (volume->slots[slot].state != SLOT_DELETED)
            return slot;
        deleted = slot;
    }
    return deleted;
}

static bool is_damaged(const dzfs_volume *volume, uint32_t slot)
{
    const struct entry *entry = &volume->slots[slot].entry;
    if (volume->slots[slot].garbled || !dzfs_data_in_range(volume, entry))
        return true;
    if (is_home(volume, slot))
        return entry->size > DZFS_FILE_MAX && is_live(volume, slot + 1);
    return !volume->slots[slot].parked && dzfs_table_overlap(volume, slot) != NO_SLOT;
}

int dzfs_misplaced_error(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && is_damaged(volume, slot))
            return DZFS_E_DAMAGED;
    return DZFS_E_MISPLACED;
}
