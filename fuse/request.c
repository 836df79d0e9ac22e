#include "fuse/request.h"

struct session *session_of(fuse_req_t request)
{
    return fuse_req_userdata(request);
}

struct fs *fs_of(fuse_req_t request)
{
    return session_of(request)->fs;
}

struct node *node_of(fuse_req_t request, fuse_ino_t id)
{
    if (id == FUSE_ROOT_ID)
        return fs_root(fs_of(request));
    return (struct node *)(uintptr_t)id; // NOLINT(performance-no-int-to-ptr)
}

struct stat stat_of(fuse_req_t request, const struct node *node)
{
    struct stat stat;
    fs_stat(fs_of(request), node, &stat);
    return stat;
}

struct fuse_entry_param entry_of(fuse_req_t request, const struct node *node)
{
    return (struct fuse_entry_param){
        .ino = (uintptr_t)node, .attr = stat_of(request, node), .attr_timeout = ATTRIBUTE_SECONDS};
}

void reply_status(fuse_req_t request, int error)
{
    fuse_reply_err(request, -error);
}
