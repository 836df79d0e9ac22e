/* The public changes to files. Each makes all its checks before dzfs_begin(). */
#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/volume.h"

#include <errno.h>
#include <string.h>

/* The slot of a live file that is about to change. */
static int find_file(const dzfs_volume *volume, const char *name, uint32_t *slot)
{
    int error = dzfs_check_writable(volume);
    if (error)
        return error;
    *slot = dzfs_table_find(volume, name);
    return *slot != NO_SLOT && is_live(volume, *slot) ? 0 : DZFS_E_NOT_FOUND;
}

/* The slot of the file that has a name already, or NO_SLOT if a new file may take it. */
static int find_target(const dzfs_volume *volume, const char *name, unsigned flags, uint32_t *slot)
{
    if (flags & ~(unsigned)(DZFS_REPLACE | DZFS_DRY_RUN))
        return -EINVAL;
    int error = find_file(volume, name, slot);
    if (error != DZFS_E_NOT_FOUND)
        return error || flags & DZFS_REPLACE ? error : DZFS_E_EXISTS;
    *slot = NO_SLOT;
    return dzfs_check_name(name);
}

/* How a file is to be replaced. */
struct plan {
    uint32_t slot;
    bool in_place; /* one content is the start of the other */
    bool direct;   /* the old content is somewhere else, so the file's own block is free */
};

static int plan_replace(dzfs_volume *volume, struct plan *plan, const void *data, size_t size)
{
    const struct slot *slot = &volume->slots[plan->slot];
    if (slot->garbled || dzfs_block_taken(volume, plan->slot) || has_stray(volume, plan->slot) ||
        covers_stray(volume, plan->slot, size))
        return DZFS_E_DAMAGED;
    if (!dzfs_block_fits(volume, plan->slot, size))
        return DZFS_E_PAST_END;

    size_t common = size < slot->entry.size ? size : slot->entry.size;
    plan->direct = volume->users[plan->slot] == 0 && slot->entry.size > 0;
    plan->in_place = common == 0;
    if (common > 0 && data && is_home(volume, plan->slot)) {
        uint8_t old[DZFS_FILE_MAX];
        int error = dzfs_data_read(volume, slot->entry.first, old, common);
        if (error)
            return error;
        plan->in_place = memcmp(old, data, common) == 0;
    }
    bool safe = plan->in_place || plan->direct || dzfs_spare_slot(volume, size) != NO_SLOT;
    return safe ? 0 : DZFS_E_NO_SPARE;
}

/* Growing rewrites only the old last sector, whose old bytes stay; shrinking writes no data. */
static int replace_in_place(dzfs_volume *volume, uint32_t slot, struct entry entry,
                            const uint8_t *data)
{
    size_t old_size = volume->slots[slot].entry.size;
    if (entry.size > old_size) {
        uint32_t kept = (uint32_t)(old_size / DZFS_SECTOR_SIZE);
        size_t offset = (size_t)kept * DZFS_SECTOR_SIZE;
        int error = dzfs_before_reuse(volume);
        if (error || (error = dzfs_data_write(volume, home_sector(slot) + kept, data + offset,
                                              entry.size - offset)))
            return error;
        if (!volume->slots[slot].fresh || !(volume->flags & DZFS_OPEN_LAZY))
            volume->data_first = true;
    } else if (entry.size < old_size) {
        volume->released = true;
    }
    dzfs_entry_place(&entry, slot);
    dzfs_table_set(volume, slot, &entry);
    return 0;
}

static int replace(dzfs_volume *volume, const struct plan *plan, struct entry entry,
                   const void *data)
{
    if (plan->in_place)
        return replace_in_place(volume, plan->slot, entry, data);
    int error = 0;
    if (!plan->direct)
        error = dzfs_park(volume, plan->slot, dzfs_spare_slot(volume, entry.size), entry, data);
    if (error || (error = dzfs_settle(volume, plan->slot, entry, data)))
        return error;
    return dzfs_trim(volume);
}

static struct entry new_entry(const char *name, const struct dzfs_meta *meta)
{
    struct entry entry = {0};
    dzfs_name_pad(entry.name, DZFS_NAME_MAX, name);
    if (!meta->created.year || !meta->modified.year)
        entry.created = entry.modified = dzfs_stamp_encode(dzfs_time_now());
    dzfs_entry_set_meta(&entry, meta);
    return entry;
}

static int write_new(dzfs_volume *volume, const char *name, const void *data, size_t size,
                     const struct dzfs_meta *meta, unsigned flags)
{
    uint32_t slot = dzfs_free_slot(volume, size);
    if (slot == NO_SLOT)
        return dzfs_free_slot(volume, 0) == NO_SLOT ? DZFS_E_FULL : DZFS_E_DAMAGED;
    if (flags & DZFS_DRY_RUN)
        return 0;

    struct dzfs_meta guess;
    if (!meta)
        dzfs_guess_meta(name, data, size, &guess);
    struct entry entry = new_entry(name, meta ? meta : &guess);
    entry.size = (uint16_t)size;
    int error = dzfs_begin(volume);
    return dzfs_finish(volume, error ? error : dzfs_create(volume, slot, entry, data));
}

int dzfs_write(dzfs_volume *volume, const char *name, const void *data, size_t size,
               const struct dzfs_meta *meta, unsigned flags)
{
    struct plan plan = {0};
    int error = find_target(volume, name, flags, &plan.slot);
    if (error || (meta && (error = dzfs_check_meta(meta))))
        return error;
    if (size > DZFS_FILE_MAX)
        return DZFS_E_TOO_BIG;
    if (!data && size > 0 && !(flags & DZFS_DRY_RUN))
        return -EINVAL;
    if (plan.slot == NO_SLOT)
        return write_new(volume, name, data, size, meta, flags);

    error = plan_replace(volume, &plan, data, size);
    if (error || flags & DZFS_DRY_RUN)
        return error;
    struct entry entry = volume->slots[plan.slot].entry;
    entry.size = (uint16_t)size;
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    else
        entry.modified = dzfs_stamp_encode(dzfs_time_now());
    error = dzfs_begin(volume);
    return dzfs_finish(volume, error ? error : replace(volume, &plan, entry, data));
}

static void mark_deleted(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    entry.name[0] = DELETED_MARK;
    dzfs_table_set(volume, slot, &entry);
    volume->released = true;
}

/* Rename within the table. A `victim` is in the same sector, so one write does both. */
static int rename_entry(dzfs_volume *volume, uint32_t slot, const char *name,
                        const struct dzfs_meta *meta, uint32_t victim)
{
    int error = dzfs_begin(volume);
    bool loses_data = victim != NO_SLOT && volume->has_fresh;
    if (error || ((volume->released || loses_data) && (error = dzfs_barrier(volume))))
        return error;
    struct entry entry = volume->slots[slot].entry;
    dzfs_name_pad(entry.name, DZFS_NAME_MAX, name);
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    if (victim != NO_SLOT)
        mark_deleted(volume, victim);
    dzfs_table_set(volume, slot, &entry);
    volume->released = true;
    return 0;
}

/* Two table sectors cannot change at once. So replace the victim with a copy, and then delete. */
static int rename_by_copy(dzfs_volume *volume, uint32_t slot, uint32_t victim,
                          const struct dzfs_meta *meta, unsigned flags)
{
    uint8_t data[DZFS_FILE_MAX];
    struct entry entry = volume->slots[slot].entry;
    struct plan plan = {.slot = victim};
    if (entry.size > DZFS_FILE_MAX || has_stray(volume, slot))
        return DZFS_E_DAMAGED;
    int error = dzfs_read(volume, slot, data, entry.size);
    if (error || (error = plan_replace(volume, &plan, data, entry.size)) || flags & DZFS_DRY_RUN)
        return error;

    memcpy(entry.name, volume->slots[victim].entry.name, DZFS_NAME_MAX);
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    if (!(error = dzfs_begin(volume)) && !(error = replace(volume, &plan, entry, data)) &&
        !(error = dzfs_barrier(volume)))
        mark_deleted(volume, slot);
    return dzfs_finish(volume, error);
}

int dzfs_rename_with(dzfs_volume *volume, const char *from, const char *to,
                     const struct dzfs_meta *meta, unsigned flags)
{
    uint32_t slot, victim;
    int error = find_file(volume, from, &slot);
    if (error || (error = find_target(volume, to, flags, &victim)) ||
        (meta && (error = dzfs_check_meta(meta))))
        return error;
    if (victim == slot)
        return 0;
    if (volume->slots[slot].garbled)
        return DZFS_E_DAMAGED;

    bool one_write = victim == NO_SLOT || (same_table_sector(slot, victim) && slot < volume->end &&
                                           dzfs_check_name(to) == 0);
    if (!one_write)
        return rename_by_copy(volume, slot, victim, meta, flags);
    if (flags & DZFS_DRY_RUN)
        return 0;
    return dzfs_finish(volume, rename_entry(volume, slot, to, meta, victim));
}

int dzfs_rename(dzfs_volume *volume, const char *from, const char *to, unsigned flags)
{
    return dzfs_rename_with(volume, from, to, NULL, flags);
}

int dzfs_remove(dzfs_volume *volume, const char *name)
{
    uint32_t slot;
    int error = find_file(volume, name, &slot);
    if (error)
        return error;
    error = dzfs_begin(volume);
    /* A new file may be this one's successor, so it must be safe before this one goes. */
    if (!error && volume->has_fresh && !volume->slots[slot].fresh)
        error = dzfs_barrier(volume);
    if (!error)
        mark_deleted(volume, slot);
    return dzfs_finish(volume, error);
}

int dzfs_undelete(dzfs_volume *volume, const char *from, const char *to)
{
    uint32_t target, slot = dzfs_table_find(volume, from);
    int error = find_target(volume, to, 0, &target);
    if (slot == NO_SLOT || is_live(volume, slot))
        return DZFS_E_NOT_FOUND;
    if (error)
        return error;
    struct entry entry = volume->slots[slot].entry;
    if (!is_home(volume, slot) || !dzfs_data_in_range(volume, &entry) || volume->users[slot])
        return DZFS_E_OVERWRITTEN;

    dzfs_name_pad(entry.name, DZFS_NAME_MAX, to);
    dzfs_entry_place(&entry, slot);
    if (!(error = dzfs_begin(volume)) && !(error = dzfs_barrier(volume)))
        dzfs_table_set(volume, slot, &entry);
    return dzfs_finish(volume, error);
}

int dzfs_set_meta(dzfs_volume *volume, const char *name, const struct dzfs_meta *meta)
{
    uint32_t slot;
    int error = find_file(volume, name, &slot);
    if (error || (error = dzfs_check_meta(meta)))
        return error;
    if (volume->slots[slot].garbled)
        return DZFS_E_DAMAGED;
    error = dzfs_begin(volume);
    if (!error) {
        struct entry entry = volume->slots[slot].entry;
        dzfs_entry_set_meta(&entry, meta);
        dzfs_table_set(volume, slot, &entry);
    }
    return dzfs_finish(volume, error);
}

int dzfs_set_label(dzfs_volume *volume, const char *label)
{
    int error = dzfs_check_writable(volume);
    if (error || (error = dzfs_check_label(label)))
        return error;
    uint8_t sector[DZFS_SECTOR_SIZE];
    memcpy(sector, volume->superblock, sizeof sector);
    dzfs_superblock_set_label(sector, label);
    return dzfs_finish(volume, dzfs_superblock_write(volume, sector));
}
