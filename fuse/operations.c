#include "fuse/operations.h"

#include "fuse/contents.h"
#include "fuse/names.h"
#include "fuse/properties.h"
#include "fuse/sync.h"

#include <errno.h>
#include <linux/falloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DOT_ENTRIES 2
#define DIRECT_WRITES_MINOR 39 /* the version of the protocol that came with Linux 6.6 */

/* What is known of an open file. It travels in the 64 bits that FUSE keeps for each. */
union handle {
    struct {
        uint8_t access; /* O_RDONLY, O_WRONLY or O_RDWR */
        bool direct;    /* its writes bypass the kernel's cache */
        pid_t opener;
    };
    uint64_t bits;
};

static union handle handle_of(const struct fuse_file_info *file)
{
    return (union handle){.bits = file->fh};
}

static pid_t caller_of(fuse_req_t request)
{
    return fuse_req_ctx(request)->pid;
}

static void describe_open_file(fuse_req_t request, struct node *node, struct fuse_file_info *file)
{
    union handle handle = {.bits = 0};
    handle.access = (uint8_t)(file->flags & O_ACCMODE);
    handle.direct = file->direct_io;
    handle.opener = caller_of(request);
    file->fh = handle.bits;
    file->keep_cache = !fs_take_stale_mark(node);
#if FUSE_VERSION >= FUSE_MAKE_VERSION(3, 11)
    file->noflush = handle.access == O_RDONLY;
#endif
}

/* Returns 0 or -EACCES. */
static int check_writing(fuse_req_t request, const struct node *node)
{
    bool allowed = session_of(request)->config.kernel_checks_modes ||
                   fuse_req_ctx(request)->uid == 0 || (stat_of(request, node).st_mode & S_IWUSR);
    return allowed ? 0 : -EACCES;
}

static void reply_entry(fuse_req_t request, struct node *node)
{
    struct fuse_entry_param entry = entry_of(request, node);
    if (fuse_reply_entry(request, &entry) == 0)
        fs_retain(node);
}

/* Contents, names, extended attributes and other programs change these, unknown to the kernel. */
static void announce(fuse_req_t request, const struct node *node, bool changed)
{
    if (changed)
        fuse_lowlevel_notify_inval_inode(session_of(request)->fuse, (uintptr_t)node, -1, 0);
}

static void announce_mode(fuse_req_t request, const struct node *node, mode_t before)
{
    announce(request, node, stat_of(request, node).st_mode != before);
}

static void on_init(void *context, struct fuse_conn_info *connection)
{
    struct session *session = context;
    session->direct_writes = connection->proto_minor >= DIRECT_WRITES_MINOR;
    /* A write-back cache would put EFBIG and ENOSPC off until close(). */
    connection->want &= ~(unsigned)(FUSE_CAP_WRITEBACK_CACHE | FUSE_CAP_SPLICE_READ);
}

/* ---- Names ---- */

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    (void)parent;
    struct node *node;
    int error = fs_lookup(fs_of(request), name, caller_of(request), &node);
    if (error)
        reply_status(request, error);
    else
        reply_entry(request, node);
}

static void on_forget(fuse_req_t request, fuse_ino_t id, uint64_t count)
{
    fs_forget(fs_of(request), node_of(request, id), count);
    fuse_reply_none(request);
}

static void on_create(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                      struct fuse_file_info *file)
{
    (void)parent;
    struct fs *fs = fs_of(request);
    struct node *node;
    int error = fs_create(fs, name, file->flags, mode, caller_of(request), &node);
    if (error) {
        reply_status(request, error);
        return;
    }
    /* This saves a copy, and a request about capabilities. Such a descriptor cannot be mapped. */
    file->direct_io = session_of(request)->direct_writes && (file->flags & O_ACCMODE) == O_WRONLY;
    describe_open_file(request, node, file);
    struct fuse_entry_param entry = entry_of(request, node);
    if (fuse_reply_create(request, &entry, file) == 0)
        fs_retain(node);
    else
        fs_release(fs, node, file->flags);
}

static void on_mknod(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                     dev_t device)
{
    (void)parent, (void)device;
    struct fs *fs = fs_of(request);
    struct node *node = NULL;
    int error = -EPERM;
    if (S_ISREG(mode))
        error = fs_create(fs, name, O_RDONLY, mode, caller_of(request), &node);
    if (error) {
        reply_status(request, error);
        return;
    }
    reply_entry(request, node);
    fs_release(fs, node, O_RDONLY);
}

static void on_mkdir(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode)
{
    (void)parent, (void)name, (void)mode;
    reply_status(request, -EPERM);
}

static void on_symlink(fuse_req_t request, const char *target, fuse_ino_t parent, const char *name)
{
    (void)target, (void)parent, (void)name;
    reply_status(request, -EPERM);
}

static void on_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent, const char *name)
{
    (void)id, (void)parent, (void)name;
    reply_status(request, -EPERM);
}

static void on_unlink(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    (void)parent;
    reply_status(request, fs_unlink(fs_of(request), name));
}

static void on_rename(fuse_req_t request, fuse_ino_t parent, const char *from,
                      fuse_ino_t new_parent, const char *to, unsigned flags)
{
    (void)parent, (void)new_parent;
    struct fs *fs = fs_of(request);
    struct node *node = fs_find(fs, from);
    if (!node || (flags & ~(unsigned)RENAME_NOREPLACE)) {
        reply_status(request, node ? -EINVAL : -ENOENT);
        return;
    }
    fs_retain(node); /* the rename may find that another program has removed it */
    mode_t mode = stat_of(request, node).st_mode;
    int error = fs_rename(fs, from, to, !flags, caller_of(request));
    announce_mode(request, node, mode);
    fs_forget(fs, node, 1);
    reply_status(request, error);
}

/* ---- The folder ---- */

struct listing {
    fuse_req_t request;
    char *buffer;
    size_t size, used;
};

/* Returns false if the entry does not fit. */
static bool list(struct listing *listing, const char *name, const struct node *node, uint64_t next)
{
    struct stat stat = stat_of(listing->request, node);
    size_t room = listing->size - listing->used;
    size_t size = fuse_add_direntry(listing->request, listing->buffer + listing->used, room, name,
                                    &stat, (off_t)next);
    if (size <= room)
        listing->used += size;
    return size <= room;
}

static void on_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                       struct fuse_file_info *file)
{
    (void)id, (void)file;
    struct fs *fs = fs_of(request);
    struct listing listing = {request, malloc(size), size, 0};
    int error = !listing.buffer ? -ENOMEM : offset == 0 ? fs_refresh(fs, true) : 0;
    bool fits = !error;
    uint64_t position = (uint64_t)offset;
    for (; fits && position < DOT_ENTRIES; position++)
        fits = list(&listing, position ? ".." : ".", fs_root(fs), position + 1);
    position -= DOT_ENTRIES;
    for (const struct node *node; fits && (node = fs_next(fs, &position));)
        fits = list(&listing, fs_name(node), node, position + DOT_ENTRIES);
    if (error)
        reply_status(request, error);
    else
        fuse_reply_buf(request, listing.buffer, listing.used);
    free(listing.buffer);
}

static void on_statfs(fuse_req_t request, fuse_ino_t id)
{
    (void)id;
    struct statvfs stat;
    fs_statfs(fs_of(request), &stat);
    fuse_reply_statfs(request, &stat);
}

/* ---- Contents ---- */

static void on_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    struct fs *fs = fs_of(request);
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    bool writing = (file->flags & O_ACCMODE) != O_RDONLY || (file->flags & O_TRUNC);
    int error = writing ? check_writing(request, node) : 0;
    if (error || (error = fs_open(fs, node, file->flags))) {
        reply_status(request, error);
        return;
    }
    describe_open_file(request, node, file);
    announce(request, node, !file->keep_cache || stat_of(request, node).st_mode != mode);
    if (fuse_reply_open(request, file) != 0)
        fs_release(fs, node, file->flags);
}

static void on_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *file)
{
    (void)file;
    const void *data;
    ssize_t count = fs_read(fs_of(request), node_of(request, id), (uint64_t)offset, size, &data);
    if (count < 0)
        reply_status(request, (int)count);
    else
        fuse_reply_buf(request, data, (size_t)count);
}

static void on_write(fuse_req_t request, fuse_ino_t id, const char *data, size_t size, off_t offset,
                     struct fuse_file_info *file)
{
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    ssize_t count = fs_write(fs_of(request), node, (uint64_t)offset, data, size);
    /* The kernel follows a synchronous write with an fsync, but not a direct one. */
    if (count > 0 && handle_of(file).direct && (file->flags & O_DSYNC)) {
        int error = fs_fsync(fs_of(request), node);
        count = error ? error : count;
    }
    announce_mode(request, node, mode);
    if (count < 0)
        reply_status(request, (int)count);
    else
        fuse_reply_write(request, (size_t)count);
}

static void on_fallocate(fuse_req_t request, fuse_ino_t id, int mode, off_t offset, off_t length,
                         struct fuse_file_info *file)
{
    (void)file;
    struct node *node = node_of(request, id);
    struct stat before = stat_of(request, node);
    off_t end = offset + length;
    int error = 0;
    if (mode == FALLOC_FL_KEEP_SIZE) /* every file has its whole block already */
        error = end > DZFS_FILE_MAX ? -EFBIG : 0;
    else if (mode != 0)
        error = -EOPNOTSUPP;
    else if (end > before.st_size)
        error = fs_truncate(fs_of(request), node, (uint64_t)end);
    announce_mode(request, node, before.st_mode);
    reply_status(request, error);
}

/* Neither a reader's close() nor an early one may store what a writer has half done. */
static void on_flush(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    struct fs *fs = fs_of(request);
    struct node *node = node_of(request, id);
    union handle handle = handle_of(file);
    bool wait = handle.access == O_RDONLY ||
                fs_is_unfinished(fs, node, handle.opener, session_of(request)->device);
    reply_status(request, wait ? 0 : fs_flush(fs, node));
}

static void on_fsync(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *file)
{
    (void)data_only, (void)file;
    reply_status(request, fs_fsync(fs_of(request), node_of(request, id)));
}

static void on_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    fs_release(fs_of(request), node_of(request, id), handle_of(file).access);
    reply_status(request, 0);
}

/* ---- Properties ---- */

/* No look-up leads to the root, so its attributes are never kept. */
static void on_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    (void)file;
    if (id == FUSE_ROOT_ID)
        (void)fs_refresh(fs_of(request), false); /* unmounting needs an answer, image or none */
    struct stat stat = stat_of(request, node_of(request, id));
    fuse_reply_attr(request, &stat, id == FUSE_ROOT_ID ? 0 : ATTRIBUTE_SECONDS);
}

static void on_access(fuse_req_t request, fuse_ino_t id, int wanted)
{
    const struct node *node = node_of(request, id);
    if ((wanted & X_OK) && !(stat_of(request, node).st_mode & S_IXUSR))
        reply_status(request, -EACCES);
    else
        reply_status(request, wanted & W_OK ? check_writing(request, node) : 0);
}

/*
 * Each system call sets the size, the mode or the times, and a new size brings its own time.
 * Owners and access times have nowhere to go. Refusing them would fail cp -p and tar.
 */
static void on_setattr(fuse_req_t request, fuse_ino_t id, struct stat *wanted, int which,
                       struct fuse_file_info *file)
{
    struct fs *fs = fs_of(request);
    struct node *node = node_of(request, id);
    int error = 0;
    if (which & FUSE_SET_ATTR_SIZE) {
        if (file || !(error = check_writing(request, node)))
            error = fs_truncate(fs, node, (uint64_t)wanted->st_size);
    } else if (which & FUSE_SET_ATTR_MODE) {
        error = fs_chmod(fs, node, wanted->st_mode);
    } else if (which & FUSE_SET_ATTR_MTIME) {
        error = fs_set_mtime(fs, node, which & FUSE_SET_ATTR_MTIME_NOW ? NULL : &wanted->st_mtim);
    }
    if (error)
        reply_status(request, error);
    else
        on_getattr(request, id, file);
}

/* A caller that offers no room is asking for the size. */
static void reply_xattr(fuse_req_t request, const char *value, size_t size, size_t room)
{
    if (room == 0)
        fuse_reply_xattr(request, size);
    else if (room < size)
        reply_status(request, -ERANGE);
    else
        fuse_reply_buf(request, value, size);
}

static void on_listxattr(fuse_req_t request, fuse_ino_t id, size_t room)
{
    const char *names;
    size_t size = fs_list_xattrs(node_of(request, id), &names);
    reply_xattr(request, names, size, room);
}

/* The folder has two unlisted ones, by which programs can find the disk behind it. */
static void reply_root_xattr(fuse_req_t request, const char *name, size_t room)
{
    const struct session_config *config = &session_of(request)->config;
    char digit = (char)('0' + config->partition);
    if (strcmp(name, "user.dzfs.image") == 0)
        reply_xattr(request, config->image, strlen(config->image), room);
    else if (strcmp(name, "user.dzfs.partition") == 0)
        reply_xattr(request, &digit, 1, room);
    else
        reply_status(request, -ENODATA);
}

static void on_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t room)
{
    char value[FS_XATTR_SIZE];
    int size = fs_get_xattr(node_of(request, id), name, value);
    if (id == FUSE_ROOT_ID)
        reply_root_xattr(request, name, room);
    else if (size < 0)
        reply_status(request, size);
    else
        reply_xattr(request, value, (size_t)size, room);
}

static void on_setxattr(fuse_req_t request, fuse_ino_t id, const char *name, const char *value,
                        size_t size, int flags)
{
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    int error = check_writing(request, node);
    if (!error)
        error = fs_set_xattr(fs_of(request), node, name, value, size, flags);
    announce_mode(request, node, mode);
    reply_status(request, error);
}

static void on_removexattr(fuse_req_t request, fuse_ino_t id, const char *name)
{
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    int error = check_writing(request, node);
    if (!error)
        error = fs_remove_xattr(fs_of(request), node, name);
    announce_mode(request, node, mode);
    reply_status(request, error);
}

const struct fuse_lowlevel_ops session_operations = {
    .init = on_init,
    .lookup = on_lookup,
    .forget = on_forget,
    .create = on_create,
    .mknod = on_mknod,
    .mkdir = on_mkdir,
    .symlink = on_symlink,
    .link = on_link,
    .unlink = on_unlink,
    .rename = on_rename,
    .readdir = on_readdir,
    .fsyncdir = on_fsync,
    .statfs = on_statfs,
    .open = on_open,
    .read = on_read,
    .write = on_write,
    .fallocate = on_fallocate,
    .flush = on_flush,
    .fsync = on_fsync,
    .release = on_release,
    .getattr = on_getattr,
    .access = on_access,
    .setattr = on_setattr,
    .listxattr = on_listxattr,
    .getxattr = on_getxattr,
    .setxattr = on_setxattr,
    .removexattr = on_removexattr,
};
