/* The kernel's requests, answered from fs.h. */
#ifndef FUSE_OPERATIONS_H
#define FUSE_OPERATIONS_H

#define FUSE_USE_VERSION 35

#include "fuse/fs.h"

#include <fuse_lowlevel.h>

/* The user data that the operations expect of their FUSE session. */
struct session {
    struct fs *fs;
    struct fuse_session *fuse;
};

extern const struct fuse_lowlevel_ops session_operations;

#endif
