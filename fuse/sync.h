/* When changes reach the image and the medium, and what becomes of those in memory at the end. */
#ifndef FUSE_SYNC_H
#define FUSE_SYNC_H

#include "fuse/fs.h"

/*
 * Hands a file's changes to the host, as each close() of a writable descriptor must. On failure
 * they stay in memory, and the next fs_fsync() or fs_finish() tries again.
 */
int fs_flush(struct fs *fs, struct node *node);

/* The same, for when no caller is waiting to hear of a failure. */
int fs_flush_or_report(struct fs *fs, struct node *node);

/*
 * Puts the file, or for the root every closed or new file, and all earlier changes on the medium.
 */
int fs_fsync(struct fs *fs, struct node *node);

/* Whether there are changes that a power cut could undo, and that time may put on the medium. */
bool fs_is_unsynced(const struct fs *fs);

/*
 * Stores files that had to wait for the image, and syncs the volume. A failed sync is reported, and
 * also given to the next fs_fsync().
 */
void fs_sync_in_background(struct fs *fs);

/*
 * Stores what is still in memory, swap files too, and syncs the volume. A file in the middle of
 * being replaced keeps its old contents. `cut_off` says that programs may still have files open.
 */
int fs_finish(struct fs *fs, bool cut_off);

#endif
