/* Finding, creating, removing and renaming files. A `caller` is the thread that asks. */
#ifndef FUSE_NAMES_H
#define FUSE_NAMES_H

#include "fuse/fs.h"

/* The file that has this name on the image now. -ENAMETOOLONG if no file could have it. */
int fs_lookup(struct fs *fs, const char *name, pid_t caller, struct node **found);

/* Creates and opens a file, under a name that has just been looked up. `flags` are open()'s. */
int fs_create(struct fs *fs, const char *name, int flags, mode_t mode, pid_t caller,
              struct node **created);

int fs_unlink(struct fs *fs, const char *name);
int fs_rename(struct fs *fs, const char *from, const char *to, bool replace, pid_t caller);

#endif
