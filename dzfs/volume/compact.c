/* Packing the files into the lowest slots. */
#include "dzfs/volume/volume.h"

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

int dzfs_compact(dzfs_volume *volume)
{
    int error = dzfs_check_writable(volume);
    if (error)
        return error;
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && (!can_move(volume, slot) || has_stray(volume, slot)))
            return DZFS_E_DAMAGED;

    /* Deleted files go first, so that none can come back with another file's data. */
    if (!(error = dzfs_begin(volume)) && !(error = dzfs_drop_deleted(volume, 0)) &&
        !(error = pack_files(volume)))
        error = dzfs_trim(volume);
    return dzfs_finish(volume, error);
}
