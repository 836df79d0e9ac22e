/*
 * Taking back one change to a file or to the label. A change notes what it is about to overwrite.
 * If it then fails at any step, the notes are enough to restore that, by steps as safe as its own.
 */
#ifndef DZFS_VOLUME_UNDO_H
#define DZFS_VOLUME_UNDO_H

#include "dzfs/volume/replace.h"

/* The state for a new volume, to be free()d with it. NULL if memory ran out. */
struct undo *dzfs_undo_create(void);

/* Drop the notes, and start on those of the next change. */
void dzfs_undo_clear(dzfs_volume *volume);

/* Note an entry that is about to change. A change may note two, in one sector of the table. */
void dzfs_undo_note_entry(dzfs_volume *volume, uint32_t slot);

/* Note a free slot that is about to get a file. */
void dzfs_undo_note_new_file(dzfs_volume *volume, uint32_t slot);

/* Note a file that is about to be replaced. */
void dzfs_undo_note_contents(dzfs_volume *volume, const struct replacement *plan);

void dzfs_undo_note_superblock(dzfs_volume *volume);

/* Whether there are notes that dzfs_undo_restore() can use. */
bool dzfs_undo_possible(const dzfs_volume *volume);

/* Restore whatever differs from the notes. The table may be left unwritten. */
int dzfs_undo_restore(dzfs_volume *volume);

#endif
