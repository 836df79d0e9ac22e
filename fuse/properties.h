/* A file's type, attributes, load address and time, as modes and extended attributes. */
#ifndef FUSE_PROPERTIES_H
#define FUSE_PROPERTIES_H

#include "fuse/fs.h"

#define FS_XATTR_SIZE 8 /* bytes that hold any extended attribute's value */

int fs_chmod(struct fs *fs, struct node *node, mode_t mode);

/* NULL means now. */
int fs_set_mtime(struct fs *fs, struct node *node, const struct timespec *mtime);

/* Points `*names` at the extended attributes' names, each with a NUL, and returns their size. */
size_t fs_list_xattrs(const struct node *node, const char **names);

/* Returns the value's length. */
int fs_get_xattr(const struct node *node, const char *name, char value[FS_XATTR_SIZE]);

/* `flags` are setxattr()'s. */
int fs_set_xattr(struct fs *fs, struct node *node, const char *name, const char *value, size_t size,
                 int flags);

/* Every file has all three, so this only puts one back to what a new file would have. */
int fs_remove_xattr(struct fs *fs, struct node *node, const char *name);

#endif
