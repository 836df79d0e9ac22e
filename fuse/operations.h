/* The kernel's requests, answered from fs.h. */
#ifndef FUSE_OPERATIONS_H
#define FUSE_OPERATIONS_H

#include "fuse/request.h"

/* For a FUSE session whose user data is a struct session. */
extern const struct fuse_lowlevel_ops session_operations;

#endif
