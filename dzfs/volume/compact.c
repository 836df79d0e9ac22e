/* Packing the files into the lowest slots. */
#include "dzfs/volume/change.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

/* 0 if the file in slot `from` can end up in slot `to`, which may be the same. */
static int check_move(const dzfs_volume *volume, uint32_t from, uint32_t to)
{
    const struct slot *slot = &volume->slots[from];
    if (slot->garbled || !dzfs_data_in_range(volume, &slot->entry))
        return DZFS_E_DAMAGED;
    if (!is_home(volume, from) && !slot->parked)
        return dzfs_misplaced_error(volume);
    if (slot->entry.size > DZFS_FILE_MAX && is_live(volume, from + 1))
        return DZFS_E_DAMAGED;
    if (from == to)
        return 0;
    /* A move mends a name that is padded with NULs, which would then hide a later file's. */
    uint32_t namesake = dzfs_table_hidden_by(volume, from);
    if (namesake != NO_SLOT && namesake > from)
        return DZFS_E_DAMAGED;
    /* A stray sector is found by its distance from the file, so a move would lose it. */
    if (has_stray(volume, from))
        return DZFS_E_STRAY;
    /* A file of over one block can neither move nor have another moved in behind it. */
    bool fits =
        slot->entry.size <= DZFS_FILE_MAX &&
        (to == 0 || !is_live(volume, to - 1) || volume->slots[to - 1].entry.size <= DZFS_FILE_MAX);
    return fits ? 0 : DZFS_E_TOO_BIG;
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
    for (uint32_t slot = 0, next = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && (error = check_move(volume, slot, next++)))
            return error;

    /* Deleted files go first, so that none can come back with another file's data. */
    if (!(error = dzfs_change_begin(volume)) && !(error = dzfs_drop_deleted(volume, 0)) &&
        !(error = pack_files(volume)))
        dzfs_trim_table(volume);
    return dzfs_change_end(volume, error);
}
