#include "fuse/operations.h"

#include "fuse/listing.h"
#include "fuse/process.h"

#include <errno.h>
#include <linux/falloc.h>
#include <stdio.h>

/* What is known of an open file. It travels in the 64 bits that FUSE keeps for each. */
union handle {
    struct {
        int access; /* O_RDONLY, O_WRONLY or O_RDWR */
        pid_t opener;
    };
    uint64_t bits;
};

static union handle handle_of(const struct fuse_file_info *file)
{
    return (union handle){.bits = file->fh};
}

static void describe_open_file(fuse_req_t request, struct fuse_file_info *file)
{
    union handle handle = {.access = file->flags & O_ACCMODE, .opener = fuse_req_ctx(request)->pid};
    file->fh = handle.bits;
    file->keep_cache = true;
#if FUSE_VERSION >= FUSE_MAKE_VERSION(3, 11)
    file->noflush = handle.access == O_RDONLY;
#endif
}

static void reply_entry(fuse_req_t request, struct node *node)
{
    struct fuse_entry_param entry = entry_of(request, node);
    if (fuse_reply_entry(request, &entry) == 0 && node)
        fs_retain(node);
}

/* Contents, names and extended attributes can all change a mode, unknown to the kernel. */
static void announce_mode(fuse_req_t request, const struct node *node, mode_t before)
{
    if (stat_of(request, node).st_mode != before)
        fuse_lowlevel_notify_inval_inode(session_of(request)->fuse, (uintptr_t)node, -1, 0);
}

static void on_init(void *session, struct fuse_conn_info *connection)
{
    (void)session;
    /* A write-back cache would put EFBIG and ENOSPC off until close(). */
    connection->want &= ~(unsigned)(FUSE_CAP_WRITEBACK_CACHE | FUSE_CAP_AUTO_INVAL_DATA |
                                    FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_SPLICE_READ);
}

/* ---- Names ---- */

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    (void)parent;
    reply_entry(request, fs_find(fs_of(request), name));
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
    int error = fs_create(fs, name, file->flags, mode, fuse_req_ctx(request)->pid, &node);
    if (error) {
        reply_status(request, error);
        return;
    }
    describe_open_file(request, file);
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
        error = fs_create(fs, name, O_WRONLY, mode, fuse_req_ctx(request)->pid, &node);
    if (!error) {
        error = fs_flush(fs, node);
        fs_release(fs, node, O_WRONLY);
    }
    if (error)
        reply_status(request, error);
    else
        reply_entry(request, node);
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
    const struct node *node = fs_find(fs, from);
    if (!node || (flags & ~(unsigned)RENAME_NOREPLACE)) {
        reply_status(request, node ? -EINVAL : -ENOENT);
        return;
    }
    mode_t mode = stat_of(request, node).st_mode;
    int error = fs_rename(fs, from, to, !flags, fuse_req_ctx(request)->pid);
    announce_mode(request, node, mode);
    reply_status(request, error);
}

/* ---- The folder ---- */

static void on_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                       struct fuse_file_info *file)
{
    (void)id, (void)file;
    reply_listing(request, size, (uint64_t)offset, false);
}

static void on_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                           struct fuse_file_info *file)
{
    (void)id, (void)file;
    reply_listing(request, size, (uint64_t)offset, true);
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
    int error = fs_open(fs, node, file->flags);
    if (error) {
        reply_status(request, error);
        return;
    }
    announce_mode(request, node, mode);
    describe_open_file(request, file);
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
    (void)file;
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    ssize_t count = fs_write(fs_of(request), node, (uint64_t)offset, data, size);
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

/*
 * A reader's close() must not store what a writer has half done. And for `command > file` a shell
 * opens, duplicates and closes before the command has written a byte: storing that empty file would
 * lose the old one. FUSE does not say which close() is the last, but the opener's descriptors do.
 */
static bool should_store(union handle handle, const struct node *node)
{
    if (handle.access == O_RDONLY)
        return false;
    return !fs_is_emptied(node) || !process_is_writing(handle.opener, fs_name(node));
}

static void on_flush(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    struct node *node = node_of(request, id);
    reply_status(request, should_store(handle_of(file), node) ? fs_flush(fs_of(request), node) : 0);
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

static void on_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *file)
{
    (void)file;
    struct stat stat = stat_of(request, node_of(request, id));
    fuse_reply_attr(request, &stat, CACHE_SECONDS);
}

/* Owners and access times have nowhere to go. Refusing them would fail cp -p and tar. */
static void on_setattr(fuse_req_t request, fuse_ino_t id, struct stat *wanted, int which,
                       struct fuse_file_info *file)
{
    struct fs *fs = fs_of(request);
    struct node *node = node_of(request, id);
    int error = 0;
    if (which & FUSE_SET_ATTR_SIZE)
        error = fs_truncate(fs, node, (uint64_t)wanted->st_size);
    if (!error && (which & FUSE_SET_ATTR_MODE))
        error = fs_chmod(fs, node, wanted->st_mode);
    if (!error && (which & FUSE_SET_ATTR_MTIME))
        error = fs_set_mtime(fs, node, wanted->st_mtime);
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

static void on_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t room)
{
    char value[FS_XATTR_SIZE];
    int size = fs_get_xattr(node_of(request, id), name, value);
    if (size < 0)
        reply_status(request, size);
    else
        reply_xattr(request, value, (size_t)size, room);
}

static void on_setxattr(fuse_req_t request, fuse_ino_t id, const char *name, const char *value,
                        size_t size, int flags)
{
    struct node *node = node_of(request, id);
    mode_t mode = stat_of(request, node).st_mode;
    int error = fs_set_xattr(fs_of(request), node, name, value, size, flags);
    announce_mode(request, node, mode);
    reply_status(request, error);
}

static void on_removexattr(fuse_req_t request, fuse_ino_t id, const char *name)
{
    char value[FS_XATTR_SIZE];
    int size = fs_get_xattr(node_of(request, id), name, value);
    reply_status(request, size < 0 ? size : -EPERM);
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
    .readdirplus = on_readdirplus,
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
    .setattr = on_setattr,
    .listxattr = on_listxattr,
    .getxattr = on_getxattr,
    .setxattr = on_setxattr,
    .removexattr = on_removexattr,
};
