/* Packing the files together, and changing the image's size. */
#include "dzfs/volume.h"

static bool can_move(const dzfs_volume *volume, uint32_t index)
{
    const struct slot *slot = &volume->slots[index];
    return !slot->garbled && (is_home(volume, index) || slot->parked) &&
           dzfs_block_fits(volume, index, slot->entry.size);
}

static int pack_files(dzfs_volume *volume)
{
    uint16_t from[TABLE_SLOTS], to[TABLE_SLOTS];
    size_t count = 0;
    uint32_t next = 0;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        if (!is_live(volume, slot))
            continue;
        /* Moves share their barriers, until one needs a slot that another is still leaving. */
        if (count > 0 && next == from[0]) {
            int error = dzfs_move_files(volume, from, to, count);
            if (error)
                return error;
            count = 0;
        }
        if (slot != next) {
            from[count] = (uint16_t)slot;
            to[count++] = (uint16_t)next;
        }
        next++;
    }
    return count ? dzfs_move_files(volume, from, to, count) : 0;
}

/* Forget the deleted files from a slot on. */
static int drop_deleted(dzfs_volume *volume, uint32_t from)
{
    for (uint32_t slot = from; slot < TABLE_SLOTS; slot++) {
        if (volume->slots[slot].state == SLOT_DELETED) {
            struct entry placeholder = dzfs_entry_placeholder(slot);
            dzfs_table_set(volume, slot, &placeholder);
        }
    }
    int error = dzfs_barrier(volume);
    return error ? error : dzfs_trim(volume);
}

int dzfs_compact(dzfs_volume *volume)
{
    int error = dzfs_check_writable(volume);
    if (error)
        return error;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && (!can_move(volume, slot) || has_stray(volume, slot)))
            return DZFS_E_DAMAGED;

    /* Deleted files go first, so that none can come back with another file's data. */
    if (!(error = dzfs_begin(volume)) && !(error = drop_deleted(volume, 0)) &&
        !(error = pack_files(volume)))
        error = dzfs_trim(volume);
    return dzfs_finish(volume, error);
}

/* The sector after the last that a live file has, or could grow into. */
static uint32_t end_of_files(const dzfs_volume *volume)
{
    uint32_t end = home_sector(1);
    for (uint32_t index = 0; index < TABLE_SLOTS; index++) {
        const struct slot *slot = &volume->slots[index];
        if (slot->state != SLOT_LIVE)
            continue;
        uint32_t data_end = slot->entry.first + sectors_for(slot->entry.size);
        if (!slot->garbled && !slot->parked && data_end > end)
            end = data_end;
        if (home_sector(index + 1) > end)
            end = home_sector(index + 1);
    }
    return end;
}

uint64_t dzfs_smallest_size(const dzfs_volume *volume)
{
    uint64_t sectors =
        volume->partitions > 1 ? volume->partitions * DZFS_PARTITION_SECTORS : end_of_files(volume);
    uint64_t now = dzfs_device_bytes(volume->image);
    return sectors * DZFS_SECTOR_SIZE < now ? sectors * DZFS_SECTOR_SIZE : now;
}

/* Growing an image would turn the missing end of a file into zeros that look like data. */
static bool has_cut_files(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && is_home(volume, slot) && volume->slots[slot].entry.size > 0 &&
            !dzfs_data_in_range(volume, &volume->slots[slot].entry))
            return true;
    return false;
}

int dzfs_resize(dzfs_volume *volume, uint64_t bytes)
{
    uint64_t old = dzfs_device_bytes(volume->image);
    int error = dzfs_check_writable(volume);
    if (error || (error = dzfs_check_size(bytes)) || bytes == old)
        return error;
    if (!volume->image->ops->resize)
        return DZFS_E_FIXED_SIZE;
    if (bytes < dzfs_smallest_size(volume))
        return DZFS_E_IN_USE;
    if (has_cut_files(volume))
        return DZFS_E_DAMAGED;

    uint32_t kept = dzfs_capacity(bytes < old ? bytes : old, false, DZFS_OPEN_ALL_SLOTS);
    if (!(error = dzfs_begin(volume)) && !(error = drop_deleted(volume, kept)))
        error = dzfs_device_resize(volume->image, bytes);
    volume->unsynced = true;
    return dzfs_finish(volume, error);
}
