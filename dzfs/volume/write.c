/* Each change makes all its checks before dzfs_change_begin(), so a refusal writes nothing. */
#include "dzfs/volume/write.h"

#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/barrier.h"
#include "dzfs/volume/change.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"
#include "dzfs/volume/undo.h"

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
        return dzfs_free_slot(volume, 0) == NO_SLOT ? DZFS_E_FULL : DZFS_E_STRAY;
    if (flags & DZFS_DRY_RUN)
        return 0;

    struct dzfs_meta guess;
    if (!meta)
        dzfs_guess_meta(name, data, size, &guess);
    struct entry entry = new_entry(name, meta ? meta : &guess);
    entry.size = (uint16_t)size;
    int error = dzfs_change_begin(volume);
    if (!error) {
        dzfs_undo_note_new_file(volume, slot);
        error = dzfs_create_file(volume, slot, entry, data);
    }
    return dzfs_change_end(volume, error);
}

static int write_existing(dzfs_volume *volume, uint32_t slot, const void *data, size_t size,
                          const struct dzfs_meta *meta, unsigned flags)
{
    struct replacement plan;
    if (flags & DZFS_DRY_RUN)
        return dzfs_replace_plan(volume, slot, data, size, &plan);
    int error = dzfs_replace_plan(volume, slot, size ? data : "", size, &plan);
    if (error)
        return error;
    struct entry entry = volume->slots[slot].entry;
    entry.size = (uint16_t)size;
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    else
        entry.modified = dzfs_stamp_encode(dzfs_time_now());
    if (!(error = dzfs_change_begin(volume))) {
        dzfs_undo_note_contents(volume, &plan);
        error = dzfs_replace(volume, &plan, entry, data);
    }
    return dzfs_change_end(volume, error);
}

int dzfs_write(dzfs_volume *volume, const char *name, const void *data, size_t size,
               const struct dzfs_meta *meta, unsigned flags)
{
    uint32_t slot;
    int error = find_target(volume, name, flags, &slot);
    if (error || (meta && (error = dzfs_check_meta(meta))))
        return error;
    if (size > DZFS_FILE_MAX)
        return DZFS_E_TOO_BIG;
    if (!data && size > 0 && !(flags & DZFS_DRY_RUN))
        return -EINVAL;
    if (slot == NO_SLOT)
        return write_new(volume, name, data, size, meta, flags);
    return write_existing(volume, slot, data, size, meta, flags);
}

static void change_entry(dzfs_volume *volume, uint32_t slot, const struct entry *entry)
{
    dzfs_undo_note_entry(volume, slot);
    dzfs_table_set(volume, slot, entry);
}

static void mark_deleted(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    entry.name[0] = DELETED_MARK;
    change_entry(volume, slot, &entry);
}

/* Rename within the table. A `target` is in the same sector, so one write changes both. */
static int rename_entry(dzfs_volume *volume, uint32_t slot, const char *name,
                        const struct dzfs_meta *meta, uint32_t target)
{
    int error = dzfs_change_begin(volume);
    if (error || (error = dzfs_barrier_before_reuse(volume)))
        return error;
    if (target != NO_SLOT) {
        /* The file that takes the target's place may be new, with its data not yet stored. */
        if ((error = dzfs_barrier_after_new_files(volume)))
            return error;
        mark_deleted(volume, target);
    }
    struct entry entry = volume->slots[slot].entry;
    dzfs_name_pad(entry.name, DZFS_NAME_MAX, name);
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    change_entry(volume, slot, &entry);
    return 0;
}

/* Two table sectors cannot change at once. So replace the target with a copy, and then delete. */
static int rename_by_copy(dzfs_volume *volume, uint32_t slot, uint32_t target,
                          const struct dzfs_meta *meta, unsigned flags)
{
    uint8_t data[DZFS_FILE_MAX];
    struct entry entry = volume->slots[slot].entry;
    struct replacement plan;
    if (entry.size > DZFS_FILE_MAX)
        return DZFS_E_TOO_BIG;
    if (has_stray(volume, slot))
        return DZFS_E_STRAY;
    int error = dzfs_read(volume, slot, data, entry.size);
    if (error || (error = dzfs_replace_plan(volume, target, data, entry.size, &plan)) ||
        flags & DZFS_DRY_RUN)
        return error;

    memcpy(entry.name, volume->slots[target].entry.name, DZFS_NAME_MAX);
    if (meta)
        dzfs_entry_set_meta(&entry, meta);
    if (!(error = dzfs_change_begin(volume))) {
        dzfs_undo_note_contents(volume, &plan);
        if (!(error = dzfs_replace(volume, &plan, entry, data)) && !(error = dzfs_barrier(volume)))
            mark_deleted(volume, slot);
    }
    return dzfs_change_end(volume, error);
}

int dzfs_rename_with(dzfs_volume *volume, const char *from, const char *to,
                     const struct dzfs_meta *meta, unsigned flags)
{
    uint32_t slot, target;
    int error = find_file(volume, from, &slot);
    if (error || (error = find_target(volume, to, flags, &target)) ||
        (meta && (error = dzfs_check_meta(meta))))
        return error;
    if (target == slot)
        return 0;
    if (volume->slots[slot].garbled)
        return DZFS_E_DAMAGED;

    bool one_write = target == NO_SLOT || (same_table_sector(slot, target) && slot < volume->end &&
                                           dzfs_check_name(to) == 0);
    if (!one_write)
        return rename_by_copy(volume, slot, target, meta, flags);
    if (flags & DZFS_DRY_RUN)
        return 0;
    return dzfs_change_end(volume, rename_entry(volume, slot, to, meta, target));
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
    error = dzfs_change_begin(volume);
    /* A new file may be a copy of this one, so it must be stored before this one goes. */
    if (!error && !dzfs_order_is_new(volume, slot))
        error = dzfs_barrier_after_new_files(volume);
    if (!error)
        mark_deleted(volume, slot);
    return dzfs_change_end(volume, error);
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
    if (!(error = dzfs_change_begin(volume)) && !(error = dzfs_barrier_before_reuse(volume)))
        change_entry(volume, slot, &entry);
    return dzfs_change_end(volume, error);
}

int dzfs_set_meta(dzfs_volume *volume, const char *name, const struct dzfs_meta *meta)
{
    uint32_t slot;
    int error = find_file(volume, name, &slot);
    if (error || (error = dzfs_check_meta(meta)))
        return error;
    if (volume->slots[slot].garbled)
        return DZFS_E_DAMAGED;
    error = dzfs_change_begin(volume);
    if (!error) {
        struct entry entry = volume->slots[slot].entry;
        dzfs_entry_set_meta(&entry, meta);
        change_entry(volume, slot, &entry);
    }
    return dzfs_change_end(volume, error);
}

int dzfs_set_label(dzfs_volume *volume, const char *label)
{
    int error = dzfs_check_writable(volume);
    if (error || (error = dzfs_check_label(label)))
        return error;
    uint8_t sector[DZFS_SECTOR_SIZE];
    memcpy(sector, volume->superblock, sizeof sector);
    dzfs_superblock_set_label(sector, label);
    dzfs_undo_clear(volume);
    dzfs_undo_note_superblock(volume);
    return dzfs_change_end(volume, dzfs_write_superblock(volume, sector));
}
