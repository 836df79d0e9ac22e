#include "dzfs/volume/undo.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/table.h"

#include <stdlib.h>
#include <string.h>

struct note {
    uint32_t slot; /* NO_SLOT if unused */
    struct entry entry;
};

struct undo {
    bool noted;
    bool usable; /* the notes are complete, and describe what the device held */
    struct strays strays;
    struct note entries[2];
    uint32_t new_file; /* or NO_SLOT */
    struct note replaced;
    uint8_t contents[DZFS_FILE_MAX];
    bool has_superblock;
    uint8_t superblock[DZFS_SECTOR_SIZE];
};

struct undo *dzfs_undo_create(void)
{
    return calloc(1, sizeof(struct undo));
}

void dzfs_undo_clear(dzfs_volume *volume)
{
    struct undo *undo = volume->undo;
    undo->noted = undo->has_superblock = false;
    undo->entries[0].slot = undo->entries[1].slot = undo->replaced.slot = undo->new_file = NO_SLOT;
    /* An error drops the changes that a batch has gathered, so notes that rest on them are void. */
    undo->usable = !dzfs_order_table_dirty(volume);
    undo->strays = volume->strays;
}

void dzfs_undo_note_entry(dzfs_volume *volume, uint32_t slot)
{
    struct undo *undo = volume->undo;
    undo->entries[undo->entries[0].slot != NO_SLOT] =
        (struct note){slot, volume->slots[slot].entry};
    undo->noted = true;
}

void dzfs_undo_note_new_file(dzfs_volume *volume, uint32_t slot)
{
    volume->undo->new_file = slot;
    volume->undo->noted = true;
}

void dzfs_undo_note_contents(dzfs_volume *volume, const struct replacement *plan)
{
    struct undo *undo = volume->undo;
    undo->replaced = (struct note){plan->slot, volume->slots[plan->slot].entry};
    undo->noted = true;
    if (plan->has_old)
        memcpy(undo->contents, plan->old, undo->replaced.entry.size);
    else
        undo->usable = false;
}

void dzfs_undo_note_superblock(dzfs_volume *volume)
{
    memcpy(volume->undo->superblock, volume->superblock, DZFS_SECTOR_SIZE);
    volume->undo->noted = volume->undo->has_superblock = true;
}

bool dzfs_undo_possible(const dzfs_volume *volume)
{
    return volume->undo->noted && volume->undo->usable;
}

static int restore_contents(dzfs_volume *volume, const struct note *note, const uint8_t *contents)
{
    /* A parked file's own block is free, and is known to have room for the old contents. */
    if (volume->slots[note->slot].parked)
        return dzfs_store_at_home(volume, note->slot, note->entry, contents);
    struct replacement plan;
    int error = dzfs_replace_plan(volume, note->slot, contents, note->entry.size, &plan);
    return error ? error : dzfs_replace(volume, &plan, note->entry, contents);
}

int dzfs_undo_restore(dzfs_volume *volume)
{
    const struct undo *undo = volume->undo;
    int error = 0;
    volume->strays = undo->strays;
    for (size_t i = 0; i < 2 && undo->entries[i].slot != NO_SLOT; i++)
        dzfs_table_set(volume, undo->entries[i].slot, &undo->entries[i].entry);
    if (undo->new_file != NO_SLOT && is_live(volume, undo->new_file))
        dzfs_table_set_placeholder(volume, undo->new_file);
    /* A renamed file gets its own entry back before its copy under the new name goes. */
    if (undo->replaced.slot != NO_SLOT && !(error = dzfs_barrier(volume)))
        error = restore_contents(volume, &undo->replaced, undo->contents);
    if (!error && undo->has_superblock)
        error = dzfs_write_superblock(volume, undo->superblock);
    volume->strays.suspects = undo->strays.suspects;
    dzfs_trim_table(volume);
    return error;
}
