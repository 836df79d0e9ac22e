/*
 * A device in memory that records its writes, so that a test can visit every state a power cut
 * could leave, and that can be told to fail.
 */
#ifndef TESTS_DZFS_FAULTY_H
#define TESTS_DZFS_FAULTY_H

#include "dzfs/device/device.h"

/* A device of zeros. It can be resized, up to its first size. */
struct dzfs_device *faulty_create(uint32_t sectors);

/* Take the present contents as safely stored, and record from here. */
void faulty_start(struct dzfs_device *device);

/* How many sectors have been written, and how many syncs had work to do, since then. */
size_t faulty_writes(const struct dzfs_device *device);
size_t faulty_syncs(const struct dzfs_device *device);

/* Whether anything has been written since the last sync. */
bool faulty_unsynced(const struct dzfs_device *device);

/* Fail once with -EIO, after this many more sector writes and syncs have succeeded. */
void faulty_fail_after(struct dzfs_device *device, size_t steps);

/* The same, but every later write and sync fails too, until faulty_recover(). */
void faulty_fail_from(struct dzfs_device *device, size_t steps);
void faulty_recover(struct dzfs_device *device);

/*
 * After a failed sync, later ones work but still give -EIO, as a file's do. Until
 * faulty_recover().
 */
void faulty_repeat_sync_errors(struct dzfs_device *device);

/* While this is set, a sync does nothing: as if the program had been killed just before it. */
void faulty_skip_syncs(struct dzfs_device *device, bool skip);

/* Whether that failure has happened. */
bool faulty_failed(const struct dzfs_device *device);

/*
 * Call `visit` with a writable copy of each state that a cut could have left since faulty_start():
 * all that was synced, plus any subset of the writes after it. Over 10 writes have too many
 * subsets, and get every prefix, every single write, every single omission and 64 random subsets.
 * Returns the number of states.
 */
size_t faulty_each_cut(struct dzfs_device *device,
                       void (*visit)(struct dzfs_device *state, void *context), void *context);

#endif
