#include "dzfs/volume/resize.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/change.h"
#include "dzfs/volume/format.h"
#include "dzfs/volume/load.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/table.h"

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
    if (!(error = dzfs_change_begin(volume)) && !(error = dzfs_drop_deleted(volume, kept)))
        error = dzfs_write_length(volume, bytes);
    /* The size decides how many partitions are in reach, so the volume is loaded afresh. */
    if (!error && !(error = dzfs_write_table(volume)))
        error = dzfs_volume_load(volume);
    return dzfs_change_end(volume, error);
}
