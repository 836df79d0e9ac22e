/*
 * A DZFS volume as a POSIX folder: nodes that outlive their names, buffered contents, and modes and
 * extended attributes. It knows nothing of FUSE, so it can be driven without a mount.
 *
 * A function that returns int or ssize_t gives a negated errno on failure. One thread at a time.
 */
#ifndef FUSE_FS_H
#define FUSE_FS_H

#include "dzfs/dzfs.h"

#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/types.h>

#define FS_HELD_FILES 64           /* temporary files held in memory at once */
#define FS_SWAP_MAX (1024 * 1024U) /* bytes in a held swap file */
#define FS_XATTR_SIZE 8            /* bytes that hold any extended attribute's value */

struct fs;
struct node;

struct fs_config {
    uid_t uid;
    gid_t gid;
    mode_t umask;
    bool read_only;
    bool show_deleted; /* list deleted files too; needs read_only */
    bool eager;        /* sync after every change, not only when asked */
    /* Hears of a loss or a failure that no caller is waiting for. */
    void (*report)(const void *context, const char *message);
    const void *context;
};

/* ---- The whole ---- */

/* Borrows `volume`, which nobody else may change until fs_free(). NULL if out of memory. */
struct fs *fs_new(dzfs_volume *volume, const struct fs_config *config);

/*
 * Stores what is still in memory, held files too, and syncs the volume. A file in the middle of
 * being replaced keeps its old contents. `cut_off` says that programs may still have files open.
 */
int fs_finish(struct fs *fs, bool cut_off);

/* Frees everything and writes nothing. */
void fs_free(struct fs *fs);

/* Whether the volume has changes that a power cut could undo. */
bool fs_is_unsynced(const struct fs *fs);

/* Syncs the volume. A failure is reported, and also given to the next fs_fsync(). */
void fs_sync_in_background(struct fs *fs);

void fs_statfs(const struct fs *fs, struct statvfs *stat);

/* ---- Nodes ---- */

struct node *fs_root(struct fs *fs);

/* The file of that name, or NULL. It is valid until it loses its name, unless open or retained. */
struct node *fs_find(const struct fs *fs, const char *name);

/* The next file, or NULL. `*position` starts at 0, and stays good while files come and go. */
struct node *fs_next(const struct fs *fs, uint64_t *position);

const char *fs_name(const struct node *node);
void fs_stat(const struct fs *fs, const struct node *node, struct stat *stat);

/* Count references, as the kernel does lookups. */
void fs_retain(struct node *node);
void fs_forget(struct fs *fs, struct node *node, uint64_t count);

/* ---- Names ---- */

/* Creates and opens a file. `flags`, which are open()'s, and `caller` identify editors' saves. */
int fs_create(struct fs *fs, const char *name, int flags, mode_t mode, pid_t caller,
              struct node **created);
int fs_unlink(struct fs *fs, const char *name);
int fs_rename(struct fs *fs, const char *from, const char *to, bool replace, pid_t caller);

/* ---- Contents ---- */

/* Honours O_TRUNC. Each success is paired with one fs_release() that has the same access mode. */
int fs_open(struct fs *fs, struct node *node, int flags);

/* Points `*data` at up to `size` bytes, which are valid until the next call. */
ssize_t fs_read(struct fs *fs, struct node *node, uint64_t offset, size_t size, const void **data);

/* Writes to memory, having made sure of room on the disk. Stops short at the size limit. */
ssize_t fs_write(struct fs *fs, struct node *node, uint64_t offset, const void *data, size_t size);

int fs_truncate(struct fs *fs, struct node *node, uint64_t size);

/* Whether the file has lost its old contents, in memory only, and has no new ones yet. */
bool fs_is_emptied(const struct node *node);

/* For each close() of a writable descriptor: hands the file to the host. */
int fs_flush(struct fs *fs, struct node *node);

/* Puts the file, or for the root every closed file, and all earlier changes on the medium. */
int fs_fsync(struct fs *fs, struct node *node);

void fs_release(struct fs *fs, struct node *node, int flags);

/* ---- Properties ---- */

int fs_chmod(struct fs *fs, struct node *node, mode_t mode);
int fs_set_mtime(struct fs *fs, struct node *node, time_t mtime);

/* Points `*names` at the extended attributes' names, each with a NUL, and returns their size. */
size_t fs_list_xattrs(const struct node *node, const char **names);

/* Returns the value's length. */
int fs_get_xattr(const struct node *node, const char *name, char value[FS_XATTR_SIZE]);

/* `flags` are setxattr()'s. */
int fs_set_xattr(struct fs *fs, struct node *node, const char *name, const char *value, size_t size,
                 int flags);

#endif
