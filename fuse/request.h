/* What every answer to the kernel starts from. */
#ifndef FUSE_REQUEST_H
#define FUSE_REQUEST_H

#define FUSE_USE_VERSION 35

#include "fuse/session.h"

#include <fuse_lowlevel.h>

/*
 * The kernel may keep no name, because another program can change the image at any time. So each
 * use of a path starts with a look-up, whose answer renews the attributes, and those can be kept.
 */
#define ATTRIBUTE_SECONDS 86400.0

/* The user data that requests carry. */
struct session {
    struct fs *fs;
    struct fuse_session *fuse;
    struct session_config config;
    dev_t device;       /* the mount's own */
    bool direct_writes; /* the kernel keeps its cache true to writes that bypass it */
};

struct session *session_of(fuse_req_t request);
struct fs *fs_of(fuse_req_t request);

/* The kernel knows a node by its address, and keeps it alive by counting lookups. */
struct node *node_of(fuse_req_t request, fuse_ino_t id);

struct stat stat_of(fuse_req_t request, const struct node *node);

struct fuse_entry_param entry_of(fuse_req_t request, const struct node *node);

/* Answers with 0 or a negated errno. */
void reply_status(fuse_req_t request, int error);

#endif
