/*
 * An image that a long-lived program (a mount, boot, serve) shares with others. The program locks
 * it only while it needs to, and each time is told whether what it remembers still holds:
 *
 *     dzfs_share_lock(share, true, &change);     before every operation, even if still locked
 *     if (change != DZFS_SHARE_SAME) ...         forget the table and cached data, and read again
 *     ...                                        use dzfs_share_device(share)
 *     if (idle || dzfs_share_wanted(share))
 *         dzfs_share_unlock(share);
 *
 * The lock is dzfs_device_open()'s. The share follows the path, not the file that it first opened.
 * It has no thread, timer or signal, and may pass to a forked child. One thread at a time.
 * docs/sharing.md gives the reasoning.
 */
#ifndef DZFS_DEVICE_SHARE_H
#define DZFS_DEVICE_SHARE_H

#include "dzfs/device/device.h"

struct dzfs_share;

enum dzfs_share_flag {
    DZFS_SHARE_WRITE = 1,
    /* Stay in the image's present folder, even once a mount hides it. Not for writing to gzip. */
    DZFS_SHARE_PIN_FOLDER = 2,
    /* Accept a gzip image that cannot be rewritten where it is. Only a sync will then say so. */
    DZFS_SHARE_MAY_ONLY_READ = 4
};

/* What others have done since the last dzfs_share_lock() that succeeded. Later ones are graver. */
enum dzfs_share_change {
    DZFS_SHARE_SAME,
    /* The superblock, table and size are the same, but files' data may not be. */
    DZFS_SHARE_DATA,
    /* Anything may differ, the size too. Another user of the lock did it. */
    DZFS_SHARE_CHANGED,
    /* The same, but the file was replaced or overwritten without the lock. Tell the user. */
    DZFS_SHARE_REPLACED
};

/*
 * Opens the image as dzfs_device_open() does, and leaves it locked. `partition` (from 1; 0 also
 * means the first) says whose table to compare when file times cannot show a change.
 */
int dzfs_share_open(const char *path, unsigned flags, unsigned partition,
                    struct dzfs_share **share);

/* Unlocks and frees, without a sync. NULL is allowed. */
void dzfs_share_close(struct dzfs_share *share);

/*
 * The whole image: one pointer for the life of the share, though its size and `deferred` follow the
 * file. Writes need the lock, and give -ENOLCK without it. Reads and syncs do not. A write,
 * or a gzip image's sync, that finds the file replaced gives DZFS_E_REPLACED: lock it again.
 */
struct dzfs_device *dzfs_share_device(struct dzfs_share *share);

/*
 * Locks the image, alone if `write` and otherwise among readers, and looks at it. If it is locked
 * already this only looks: one stat(), and just after a write one read of the table.
 *
 * On an error the image is unlocked, and a later call may succeed: DZFS_E_BUSY after two seconds,
 * -ENOENT while there is no image, DZFS_E_GZIP for half of one. No change goes unreported.
 */
int dzfs_share_lock(struct dzfs_share *share, bool write, enum dzfs_share_change *change);

/* The same, but it never waits: DZFS_E_BUSY comes at once. */
int dzfs_share_try_lock(struct dzfs_share *share, bool write, enum dzfs_share_change *change);

/*
 * Lets others in, with every write so far visible to them. Only a gzip image needs a sync for that.
 * If it fails, those writes are undone, and the image is still unlocked. Harmless if not locked.
 */
int dzfs_share_unlock(struct dzfs_share *share);

/*
 * Whether dzfs_share_lock() is sure to say DZFS_SHARE_SAME. It takes no lock and never waits. What
 * was read without the lock is sound if this is true afterwards.
 */
bool dzfs_share_is_current(struct dzfs_share *share);

bool dzfs_share_is_locked(const struct dzfs_share *share);

/*
 * Whether another program is waiting, and this one has had its turn. Cheap enough to ask after
 * every operation. After an unlock, the next lock lets those who were waiting go first.
 */
bool dzfs_share_wanted(struct dzfs_share *share);

/*
 * For a holder that is wanted, but is in the middle of a long operation. As long as it calls this
 * now and then, others wait for up to a minute.
 */
void dzfs_share_show_progress(struct dzfs_share *share);

/* The file or block device with the image's bytes: for a loop device, its backing file. */
const char *dzfs_share_path(const struct dzfs_share *share);

#endif
