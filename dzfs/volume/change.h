/*
 * The start and the end of every change: what comes before it, when it syncs, and what an error
 * does.
 */
#ifndef DZFS_VOLUME_CHANGE_H
#define DZFS_VOLUME_CHANGE_H

#include "dzfs/dzfs.h"

/* 0 if the volume may be changed. */
int dzfs_check_writable(const dzfs_volume *volume);

/* Start a change, once nothing can refuse it. First finishes whatever a power cut interrupted. */
int dzfs_change_begin(dzfs_volume *volume);

/*
 * End a change, syncing if the open flags ask for that. After an error, here or in `error`, it goes
 * back to what the device holds, takes back as much of the change as it can, and returns the error.
 */
int dzfs_change_end(dzfs_volume *volume, int error);

/*
 * Take back the last dzfs_write(), dzfs_rename(), dzfs_remove(), dzfs_undelete(), dzfs_set_meta()
 * or dzfs_set_label(), for a caller that could not sync it. -EINVAL if another change or a reload
 * has followed it, or if it joined a batch.
 */
int dzfs_undo(dzfs_volume *volume);

/*
 * Read the disk again, after someone else has changed it. Writes nothing, and forgets any gathered
 * changes. After an error the volume shows no files and refuses changes, until a reload works.
 */
int dzfs_reload(dzfs_volume *volume);

/* Forget the table changes that DZFS_OPEN_BATCH has gathered and not yet written. */
void dzfs_discard(dzfs_volume *volume);

#endif
