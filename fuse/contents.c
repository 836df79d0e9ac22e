#include "fuse/contents.h"

#include "fuse/outside.h"
#include "fuse/storage.h"
#include "fuse/sync.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static size_t size_limit(const struct node *node)
{
    bool was_swap = node->place == NODE_ORPHAN && node->held;
    return node->place == NODE_SWAP || was_swap ? FS_SWAP_MAX : DZFS_FILE_MAX;
}

static int load(struct fs *fs, struct node *node)
{
    int error = !node->data && node->place == NODE_STORED ? outside_lock(fs, TO_READ) : 0;
    return error ? error : storage_load(fs, node);
}

/* Makes sure now that a change from `offset` on can be stored, since close() is too late to say. */
static int claim_room(struct fs *fs, struct node *node, size_t offset, size_t size)
{
    if (node->place != NODE_STORED && node->place != NODE_NEW)
        return 0;
    bool rewritten = node->change == CHANGE_REWRITTEN || offset < node->entry.size;
    enum node_change change = rewritten ? CHANGE_REWRITTEN : CHANGE_APPENDED;
    /* Emptying takes no room, but it must not be allowed when refilling would not be. */
    if (size == 0)
        size = node->entry.size < DZFS_FILE_MAX ? node->entry.size : DZFS_FILE_MAX;
    int error = storage_check_change(fs, node, change, size);
    if (!error)
        folder_set_change(&fs->folder, node, change);
    else if (error == -EIO && node->filling && node->change == CHANGE_REWRITTEN)
        outside_keep_stored(fs, node); /* or close() would store it emptied */
    return error;
}

/* Whether the file may be changed. It never waits, as the image's holder may be the writer. */
static int check_writable(struct fs *fs, struct node *node)
{
    if (fs->config.read_only)
        return -EROFS;
    /* A new file has no entry for anyone to change, and its close() will find a clash of names. */
    int error = node->place == NODE_STORED || fs->stale ? outside_lock(fs, TO_PEEK) : 0;
    return node->superseded ? -EIO : error == -EBUSY ? 0 : error;
}

/* Gets the buffer ready for a change from `offset` on, after which it will hold `size` bytes. */
static int begin_change(struct fs *fs, struct node *node, size_t offset, size_t size)
{
    int error = load(fs, node);
    if (error && size > 0) /* a file that cannot be read can still be replaced */
        return error;
    if (node->superseded)
        return -EIO;
    choices_infer(node);

    bool was_loaded = node->data != NULL;
    error = node_reserve(node, size);
    if (!error)
        error = claim_room(fs, node, offset, size);
    if (error && !was_loaded)
        node_unload(node);
    return error;
}

static void zero_up_to(struct node *node, size_t end)
{
    if (end > node->size)
        memset(node->data + node->size, 0, end - node->size);
}

static void end_change(struct node *node, size_t size)
{
    node->size = size;
    choices_guess(node, node->name);
    node_mark_modified(node);
}

ssize_t fs_read(struct fs *fs, struct node *node, uint64_t offset, size_t size, const void **data)
{
    int error = load(fs, node);
    if (error)
        return error;
    size_t start = offset < node->size ? (size_t)offset : node->size;
    *data = node->data + start;
    return (ssize_t)(size < node->size - start ? size : node->size - start);
}

ssize_t fs_write(struct fs *fs, struct node *node, uint64_t offset, const void *data, size_t size)
{
    int error = size > 0 ? check_writable(fs, node) : 0;
    if (error || size == 0)
        return error;
    size_t limit = size_limit(node);
    if (offset >= limit || node->size > limit)
        return -EFBIG;
    size_t start = (size_t)offset;
    size_t end = size < limit - start ? start + size : limit;
    size_t new_size = end > node->size ? end : node->size;
    error = begin_change(fs, node, start, new_size);
    if (error)
        return error;
    zero_up_to(node, start);
    memcpy(node->data + start, data, end - start);
    end_change(node, new_size);
    return (ssize_t)(end - start);
}

/* Changing the size overwrites no byte in the buffer, so this much takes it back. */
static void undo_resize(struct fs *fs, struct node *node, const struct node *before)
{
    node->size = before->size;
    node->meta = before->meta;
    node->mtime = before->mtime;
    node->ctime = before->ctime;
    folder_set_change(&fs->folder, node, before->change);
    if (!before->data)
        node_unload(node);
}

static int resize(struct fs *fs, struct node *node, size_t size)
{
    /* With no writer, there will be no close() to store it. */
    bool store_now = node->writers == 0 && (node->place == NODE_STORED || node->place == NODE_NEW);
    int error = store_now && !fs->config.read_only ? outside_lock(fs, TO_WRITE) : 0;
    if (error || (error = check_writable(fs, node)))
        return error;

    const struct node before = *node;
    error = begin_change(fs, node, size, size);
    if (error)
        return error;
    zero_up_to(node, size);
    end_change(node, size);
    error = store_now ? storage_store(fs, node) : 0;
    if (error)
        undo_resize(fs, node, &before);
    return error;
}

int fs_truncate(struct fs *fs, struct node *node, uint64_t size)
{
    int error = size > size_limit(node) ? -EFBIG : resize(fs, node, (size_t)size);
    folder_tidy(&fs->folder, node);
    return error;
}

int fs_open(struct fs *fs, struct node *node, int flags)
{
    bool writing = (flags & O_ACCMODE) != O_RDONLY;
    if (writing && fs->config.read_only)
        return -EROFS;
    int error = node->place == NODE_STORED ? outside_lock(fs, TO_READ) : 0;
    if (error || node->superseded)
        return error ? error : -ESTALE;
    /* Now, so that it cannot change under its reader. If this fails, so will the first read. */
    (void)storage_load(fs, node);

    node->opens++;
    node->writers += writing;
    error = flags & O_TRUNC ? resize(fs, node, 0) : 0;
    if (error) {
        node->opens--;
        node->writers -= writing;
        folder_tidy(&fs->folder, node);
    } else if (writing) {
        node->closed = false;
        node->filling |= (flags & O_TRUNC) != 0;
    }
    return error;
}

void fs_release(struct fs *fs, struct node *node, int flags)
{
    if ((flags & O_ACCMODE) != O_RDONLY && --node->writers == 0) {
        node->filling = false;
        (void)fs_flush_or_report(fs, node);
    }
    node->opens--;
    folder_tidy(&fs->folder, node);
}

bool fs_take_stale_mark(struct node *node)
{
    bool stale = node->cache_stale;
    node->cache_stale = false;
    return stale;
}

/*
 * For `{ a; b; } > file` a shell opens the file once, and it and each command close a copy of that
 * descriptor. FUSE does not say which close() is the last, but the opener's descriptors do. Where
 * the file is open twice they cannot, so then only an empty file waits.
 */
bool fs_is_unfinished(const struct fs *fs, const struct node *node, pid_t opener, dev_t device)
{
    return node->change == CHANGE_REWRITTEN && (node->writers == 1 || node->size == 0) &&
           editors_still_writing(fs->editors, opener, node->name, device, node->inode);
}
