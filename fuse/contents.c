/*
 * A file's bytes. Changes gather in a buffer and reach the volume in one piece, which is what makes
 * a replaced file wholly old or wholly new.
 */
#include "fuse/node.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static int reserve(struct node *node, size_t size)
{
    if (node->data && size <= node->capacity)
        return 0;
    size_t blocks = size > 0 ? (size + DZFS_FILE_MAX - 1) / DZFS_FILE_MAX : 1;
    size_t capacity = blocks * DZFS_FILE_MAX;
    uint8_t *data = realloc(node->data, capacity);
    if (!data)
        return -ENOMEM;
    node->data = data;
    node->capacity = capacity;
    return 0;
}

void node_unload(struct node *node)
{
    free(node->data);
    node->data = NULL;
    node->capacity = 0;
}

static int read_stored(struct fs *fs, struct node *node)
{
    struct dzfs_stat entry;
    int error = node_entry(fs, node, &entry);
    return error ? error : fs_errno(dzfs_read(fs->volume, entry.slot, node->data, node->size));
}

int node_load(struct fs *fs, struct node *node)
{
    if (node->data)
        return 0;
    if (node->size > 0 && node->place != NODE_STORED)
        return -EIO; /* it could not be read while it had a name */
    int error = reserve(node, node->size);
    if (!error && node->size > 0)
        error = read_stored(fs, node);
    if (error)
        node_unload(node);
    return error;
}

void node_set_change(struct fs *fs, struct node *node, enum node_change change)
{
    if (node->change == CHANGE_REWRITTEN)
        fs->rewriting--;
    if (change == CHANGE_REWRITTEN)
        fs->rewriting++;
    node->change = change;
}

static int write_stored(struct fs *fs, const struct node *node, const void *data, size_t size,
                        unsigned flags)
{
    struct dzfs_stat entry;
    int error = node_entry(fs, node, &entry);
    if (error)
        return error;
    return dzfs_write(fs->volume, entry.name, data, size, &node->meta, DZFS_REPLACE | flags);
}

int node_store(struct fs *fs, struct node *node)
{
    if (node->change == CHANGE_NONE)
        return 0;
    int error = write_stored(fs, node, node->data, node->size, 0);
    if (error)
        return fs_errno(error);
    node->stored_size = node->size;
    node_set_change(fs, node, CHANGE_NONE);
    return fs_changed(fs);
}

/* Makes sure now that a change from `offset` on can be stored, since close() is too late to say. */
static int claim_room(struct fs *fs, struct node *node, size_t offset, size_t size)
{
    if (node->place != NODE_STORED)
        return 0;
    bool rewritten = node->change == CHANGE_REWRITTEN || offset < node->stored_size;
    /* Emptying takes no room, but it must not be allowed when refilling would not be. */
    if (size == 0)
        size = node->stored_size < DZFS_FILE_MAX ? node->stored_size : DZFS_FILE_MAX;
    int error = write_stored(fs, node, NULL, size, DZFS_DRY_RUN);
    if (error && (rewritten || error != DZFS_E_NO_SPARE))
        return fs_errno(error);
    node_set_change(fs, node, rewritten ? CHANGE_REWRITTEN : CHANGE_APPENDED);
    return 0;
}

/* Gets the buffer ready for a change from `offset` on, after which it will hold `size` bytes. */
static int begin_change(struct fs *fs, struct node *node, size_t offset, size_t size)
{
    if (fs->config.read_only)
        return -EROFS;
    int error = node_load(fs, node);
    if (!error)
        node_notice_choices(node);
    else if (size > 0) /* a file that cannot be read can still be replaced */
        return error;

    bool was_loaded = node->data != NULL;
    error = reserve(node, size);
    if (!error)
        error = claim_room(fs, node, offset, size);
    if (error && !was_loaded)
        node_unload(node);
    return error;
}

static void end_change(struct node *node, size_t size)
{
    node->size = size;
    node_guess(node, node->name);
    node_set_mtime(node, time(NULL));
}

static void zero_up_to(struct node *node, size_t end)
{
    if (end > node->size)
        memset(node->data + node->size, 0, end - node->size);
}

ssize_t fs_read(struct fs *fs, struct node *node, uint64_t offset, size_t size, const void **data)
{
    int error = node_load(fs, node);
    if (error)
        return error;
    size_t start = offset < node->size ? (size_t)offset : node->size;
    *data = node->data + start;
    return (ssize_t)(size < node->size - start ? size : node->size - start);
}

ssize_t fs_write(struct fs *fs, struct node *node, uint64_t offset, const void *data, size_t size)
{
    if (size == 0)
        return 0;
    if (offset >= node->limit || node->size > node->limit)
        return -EFBIG;
    size_t start = (size_t)offset;
    size_t end = size < node->limit - start ? start + size : node->limit;
    size_t new_size = end > node->size ? end : node->size;
    int error = begin_change(fs, node, start, new_size);
    if (error)
        return error;
    zero_up_to(node, start);
    memcpy(node->data + start, data, end - start);
    end_change(node, new_size);
    return (ssize_t)(end - start);
}

static int resize(struct fs *fs, struct node *node, size_t size)
{
    int error = begin_change(fs, node, size, size);
    if (error)
        return error;
    zero_up_to(node, size);
    end_change(node, size);
    return 0;
}

int fs_truncate(struct fs *fs, struct node *node, uint64_t size)
{
    if (size > node->limit)
        return -EFBIG;
    if (size == node->size)
        return fs_set_mtime(fs, node, time(NULL));
    int error = resize(fs, node, (size_t)size);
    if (!error && node->writers == 0)
        error = node_store(fs, node);
    node_tidy(fs, node);
    return error;
}

int fs_open(struct fs *fs, struct node *node, int flags)
{
    bool writing = (flags & O_ACCMODE) != O_RDONLY;
    if (writing && fs->config.read_only)
        return -EROFS;
    node->opens++;
    if (writing) {
        node->writers++;
        node->closed = false;
    }
    if (!(flags & O_TRUNC))
        return 0;
    int error = fs_truncate(fs, node, 0);
    if (error)
        fs_release(fs, node, flags);
    else if (writing)
        node->filling = true;
    return error;
}

bool fs_is_emptied(const struct node *node)
{
    return node->change == CHANGE_REWRITTEN && node->size == 0;
}

int fs_flush(struct fs *fs, struct node *node)
{
    node->closed = true;
    int error = node_store(fs, node);
    /* A new file that is still empty has nothing to store, but its entry awaits a sync. */
    return !error && fs->unsynced ? fs_changed(fs) : error;
}

void fs_release(struct fs *fs, struct node *node, int flags)
{
    node->opens--;
    if ((flags & O_ACCMODE) != O_RDONLY && --node->writers == 0) {
        node->filling = false;
        /* On failure the buffer stays, and the next fsync or the unmount tries again. */
        (void)node_store_or_report(fs, node);
    }
    node_tidy(fs, node);
}
