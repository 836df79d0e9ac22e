/*
 * A file's bytes. An open file is wholly in memory. Changes gather there and reach the volume in
 * one piece, which is what makes a replaced file wholly old or wholly new.
 */
#ifndef FUSE_CONTENTS_H
#define FUSE_CONTENTS_H

#include "fuse/fs.h"

/*
 * Honours O_TRUNC. Each success is paired with one fs_release() that has the same access mode.
 * -ESTALE if another program has removed or replaced the file since it was looked up.
 */
int fs_open(struct fs *fs, struct node *node, int flags);

void fs_release(struct fs *fs, struct node *node, int flags);

/* Whether contents that were read before the last call of this may now be out of date. */
bool fs_take_stale_mark(struct node *node);

/* Points `*data` at up to `size` bytes, which are valid until the next call. */
ssize_t fs_read(struct fs *fs, struct node *node, uint64_t offset, size_t size, const void **data);

/* Writes to memory, having made sure of room on the disk. Stops short at the size limit. */
ssize_t fs_write(struct fs *fs, struct node *node, uint64_t offset, const void *data, size_t size);

int fs_truncate(struct fs *fs, struct node *node, uint64_t size);

/*
 * Whether a close() should leave the old contents on the disk, because the thread that opened the
 * file is still replacing them. `device` is the mount's own number.
 */
bool fs_is_unfinished(const struct fs *fs, const struct node *node, pid_t opener, dev_t device);

#endif
