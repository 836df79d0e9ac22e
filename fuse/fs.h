/*
 * A DZFS volume as a POSIX folder. It knows nothing of FUSE, so it can be driven without a mount.
 * This header declares the file system and its nodes. The operations on them are in names.h,
 * contents.h, properties.h and sync.h.
 *
 * In all of these, a function that returns int or ssize_t gives a negated errno on failure, and has
 * then changed nothing. One thread at a time.
 */
#ifndef FUSE_FS_H
#define FUSE_FS_H

#include "dzfs/device/share.h"

#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/types.h>

#define FS_SWAP_FILES 64           /* swap files in memory at once */
#define FS_SWAP_MAX (1024 * 1024U) /* bytes in one */

struct fs;
struct node;

struct fs_config {
    /* The image under the volume, if other programs may change it; or NULL. */
    struct dzfs_share *share;
    uid_t uid;
    gid_t gid;
    mode_t umask;
    bool read_only;
    bool show_deleted; /* list deleted files too; needs read_only */
    bool eager;        /* sync after every change, not only when asked */
    bool synchronous;  /* store a new file when it is created, not when it is closed */
    bool no_editors;   /* make none of the guesses in editors.h */
    /* Hears of a loss or a failure that no caller is waiting for, and of a replaced image. */
    void (*report)(const void *context, const char *message);
    const void *context;
};

/* Borrows `volume`, which must be up to date and locked. NULL if out of memory. */
struct fs *fs_new(dzfs_volume *volume, const struct fs_config *config);

/* Frees everything and writes nothing. */
void fs_free(struct fs *fs);

/*
 * Operations lock the image as they need it, and leave it locked for the next. Call this after each
 * one: it lets other programs have the image if one is waiting, or if the caller will be `idle`.
 */
void fs_yield(struct fs *fs, bool idle);

/* Catches up with what other programs have done. Without `wait`, a busy image is no error. */
int fs_refresh(struct fs *fs, bool wait);

void fs_statfs(struct fs *fs, struct statvfs *stat);

/* ---- Nodes. One is valid while it has a name, is open or is retained ---- */

struct node *fs_root(struct fs *fs);

/* The file of that name as of the last operation, or NULL. */
struct node *fs_find(const struct fs *fs, const char *name);

/* The next file, or NULL. `*position` starts at 0, and stays good while files come and go. */
struct node *fs_next(const struct fs *fs, uint64_t *position);

const char *fs_name(const struct node *node);
void fs_stat(const struct fs *fs, const struct node *node, struct stat *stat);

/* Count references, as the kernel does lookups. */
void fs_retain(struct node *node);
void fs_forget(struct fs *fs, struct node *node, uint64_t count);

#endif
