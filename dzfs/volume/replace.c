#include "dzfs/volume/replace.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

#include <string.h>

static int check_block(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    if (volume->slots[slot].garbled || dzfs_stray_is_sure(volume, slot))
        return DZFS_E_DAMAGED;
    if (dzfs_block_taken(volume, slot))
        return dzfs_misplaced_error(volume);
    if (covers_stray(volume, slot, size))
        return DZFS_E_STRAY;
    return dzfs_block_fits(volume, slot, size) ? 0 : DZFS_E_PAST_END;
}

int dzfs_replace_plan(const dzfs_volume *volume, uint32_t slot, const void *data, size_t size,
                      struct replacement *plan)
{
    const struct entry *old = &volume->slots[slot].entry;
    plan->slot = slot;
    plan->has_old = data && old->size <= DZFS_FILE_MAX && dzfs_data_in_range(volume, old);
    int error = check_block(volume, slot, size);
    if (error ||
        (plan->has_old && (error = dzfs_data_read(volume, old->first, plan->old, old->size))))
        return error;

    size_t common = size < old->size ? size : old->size;
    if (common == 0 ||
        (plan->has_old && is_home(volume, slot) && memcmp(plan->old, data, common) == 0))
        plan->method = REPLACE_IN_PLACE;
    else if (volume->users[slot] == 0)
        plan->method = REPLACE_AT_HOME;
    else if (dzfs_spare_slot(volume, size) != NO_SLOT)
        plan->method = REPLACE_THROUGH_SPARE;
    else
        return DZFS_E_NO_SPARE;
    return 0;
}

/* Growing rewrites only the old last sector, whose old bytes stay. Shrinking writes no data. */
static int replace_in_place(dzfs_volume *volume, uint32_t slot, struct entry entry,
                            const uint8_t *data)
{
    size_t old_size = volume->slots[slot].entry.size;
    if (entry.size > old_size) {
        uint32_t kept = (uint32_t)(old_size / DZFS_SECTOR_SIZE);
        size_t offset = (size_t)kept * DZFS_SECTOR_SIZE;
        int error = dzfs_barrier_before_reuse(volume);
        if (error || (error = dzfs_write_data(volume, home_sector(slot) + kept, data + offset,
                                              entry.size - offset)))
            return error;
        if (!dzfs_order_is_new(volume, slot) || !(volume->flags & DZFS_OPEN_LAZY))
            dzfs_barrier_before_table(volume);
    }
    dzfs_entry_place(&entry, slot);
    dzfs_table_set(volume, slot, &entry);
    return 0;
}

int dzfs_replace(dzfs_volume *volume, const struct replacement *plan, struct entry entry,
                 const void *data)
{
    dzfs_stray_dismiss(volume, plan->slot);
    if (plan->method == REPLACE_IN_PLACE)
        return replace_in_place(volume, plan->slot, entry, data);
    int error = 0;
    if (plan->method == REPLACE_THROUGH_SPARE)
        error = dzfs_store_in_spare(volume, plan->slot, dzfs_spare_slot(volume, entry.size), entry,
                                    data);
    if (!error && !(error = dzfs_store_at_home(volume, plan->slot, entry, data)))
        dzfs_trim_table(volume);
    return error;
}
