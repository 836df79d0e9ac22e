#include "dzfs/check/misplaced.h"

#include "dzfs/check/rescue.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/table.h"

#include <string.h>

static bool is_misplaced(const dzfs_volume *volume, uint32_t slot)
{
    return is_live(volume, slot) && !is_home(volume, slot) &&
           dzfs_block_fits(volume, slot, volume->slots[slot].entry.size);
}

/*
 * The file's true data may be in its own block after all, with only the entry wrong. So save that
 * block as a new file before it is overwritten, unless it is blank or the same.
 */
static int rescue_own_block(dzfs_volume *volume, uint32_t slot)
{
    const struct entry *entry = &volume->slots[slot].entry;
    if (!is_misplaced(volume, slot) || dzfs_block_taken(volume, slot) || entry->size == 0)
        return 0;
    uint8_t block[DZFS_FILE_MAX], file[DZFS_FILE_MAX];
    size_t size;
    int error = dzfs_read_block(volume, slot, block, &size);
    if (error || (error = dzfs_data_read(volume, entry->first, file, entry->size)))
        return error;
    if (size == 0 || memcmp(block, file, entry->size) == 0)
        return 0;
    return dzfs_rescue(volume, slot, block,
                       sectors_for(entry->size) == sectors_for(size) ? entry->size : size);
}

static int park_elsewhere(dzfs_volume *volume, uint32_t slot)
{
    uint8_t data[DZFS_FILE_MAX];
    struct entry entry = volume->slots[slot].entry;
    uint32_t spare = dzfs_spare_slot(volume, entry.size);
    if (spare == NO_SLOT)
        return DZFS_E_FULL;
    int error = dzfs_data_read(volume, entry.first, data, entry.size);
    return error ? error : dzfs_store_in_spare(volume, slot, spare, entry, data);
}

/* Whether a misplaced file is in a placeholder's block, and so in nobody's way. */
static bool is_out_of_the_way(const dzfs_volume *volume, uint32_t slot)
{
    uint32_t first = volume->slots[slot].entry.first, block = block_of(first);
    return first >= DATA_START && first == home_sector(block) &&
           volume->slots[block].state == SLOT_PLACEHOLDER;
}

struct attempt {
    bool stuck[TABLE_SLOTS]; /* its block holds data that there was no room to save */
    bool progress;
};

static int move_home_where_free(dzfs_volume *volume, struct attempt *attempt)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        bool empty = volume->slots[slot].entry.size == 0;
        if (!is_misplaced(volume, slot) || attempt->stuck[slot] || (volume->users[slot] && !empty))
            continue;
        int error = dzfs_move_home(volume, slot);
        if (error)
            return error;
        attempt->progress = true;
    }
    return 0;
}

/* Files may be in each other's blocks. Taking one of them out breaks the circle. */
static int park_one(dzfs_volume *volume, struct attempt *attempt)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        if (!is_misplaced(volume, slot) || attempt->stuck[slot] || is_out_of_the_way(volume, slot))
            continue;
        attempt->progress = true;
        return park_elsewhere(volume, slot);
    }
    return 0;
}

int dzfs_repair_misplaced(dzfs_volume *volume)
{
    struct attempt attempt = {0};
    int error = 0;
    for (uint32_t slot = 0; slot < TABLE_SLOTS && !error; slot++) {
        error = rescue_own_block(volume, slot);
        attempt.stuck[slot] = error == DZFS_E_FULL;
        error = attempt.stuck[slot] ? 0 : error;
    }
    for (attempt.progress = true; attempt.progress && !error;) {
        attempt.progress = false;
        error = move_home_where_free(volume, &attempt);
        if (!error && !attempt.progress)
            error = park_one(volume, &attempt);
    }
    return error == DZFS_E_FULL ? 0 : error;
}
