#include "fuse/sync.h"

#include "fuse/outside.h"
#include "fuse/storage.h"

#include <errno.h>
#include <string.h>

static int store(struct fs *fs, struct node *node)
{
    if (node->change == CHANGE_NONE)
        return 0;
    int error = node->superseded ? 0 : outside_lock(fs, TO_WRITE);
    fs->files_waiting |= error != 0;
    if (error)
        return error;
    return node->superseded ? -EIO : storage_store(fs, node);
}

/* Programs make and remove these just to try a name, which is not worth a stand-in. */
static bool is_empty_temporary(const struct node *node)
{
    return node->held && node->place != NODE_STORED && node->size == 0;
}

int fs_flush(struct fs *fs, struct node *node)
{
    node->closed = true;
    return is_empty_temporary(node) ? 0 : store(fs, node);
}

int fs_flush_or_report(struct fs *fs, struct node *node)
{
    int error = fs_flush(fs, node);
    if (error && !node->superseded) /* that has been reported */
        state_report(fs, "cannot store %s: %s", node->name, strerror(-error));
    return error;
}

static int sync_volume(struct fs *fs)
{
    if (!fs->unsynced)
        return 0;
    /* The writes are with the host, so a busy or missing image need not hold the sync up. */
    if (outside_lock(fs, TO_PEEK) == 0)
        return storage_sync(fs);
    int error = dzfs_device_sync(dzfs_volume_device(fs->volume));
    fs->stale = true; /* the volume does not know of this sync */
    fs->unsynced = error != 0;
    return -dzfs_errno(error);
}

/*
 * Calls `visit` for each named node, and returns the last error. A visit may lock the image, and
 * so may take any node's name away.
 */
static int for_each_node(struct fs *fs, int (*visit)(struct fs *fs, struct node *node))
{
    int failure = 0;
    uint64_t position = 0;
    for (struct node *node; (node = folder_next(&fs->folder, &position));) {
        node->references++;
        int error = visit(fs, node);
        failure = error ? error : failure;
        node->references--;
        folder_tidy(&fs->folder, node);
    }
    return failure;
}

static int store_closed_or_new(struct fs *fs, struct node *node)
{
    bool due = node->writers == 0 || node->place == NODE_NEW;
    return due && !is_empty_temporary(node) ? store(fs, node) : 0;
}

static int store_closed_or_report(struct fs *fs, struct node *node)
{
    return node->writers == 0 ? fs_flush_or_report(fs, node) : 0;
}

bool fs_is_unsynced(const struct fs *fs)
{
    /* After a failure, trying again by the clock would only fill the log. */
    return fs->files_waiting || (fs->unsynced && !fs->late_error);
}

void fs_sync_in_background(struct fs *fs)
{
    /* A shell ignores the errors of close(), so these files must not wait for the unmount. */
    if (fs->files_waiting && outside_lock(fs, TO_TRY_WRITE) == 0) {
        fs->files_waiting = false;
        (void)for_each_node(fs, store_closed_or_report);
    }
    int error = sync_volume(fs);
    if (error && error != fs->late_error) {
        state_report(fs, "cannot sync the image: %s", strerror(-error));
        fs->late_error = error;
    }
}

int fs_fsync(struct fs *fs, struct node *node)
{
    if (node->place == NODE_SWAP || (node->place == NODE_ORPHAN && !node->superseded))
        return 0;
    int error = node->place == NODE_ROOT ? for_each_node(fs, store_closed_or_new) : store(fs, node);
    if (!error)
        error = sync_volume(fs);
    if (!error) {
        error = fs->late_error;
        fs->late_error = 0;
    }
    return error;
}

/*
 * A count of writers does not show that a file is unfinished, because an unmount can overtake the
 * release of a file that has been closed.
 */
static int finish_file(struct fs *fs, struct node *node)
{
    if (node->change == CHANGE_REWRITTEN && node->writers > 0 && !node->closed) {
        state_report(fs, "kept the old %s: the new one was still being written", node->name);
        folder_set_change(&fs->folder, node, CHANGE_NONE);
    }
    return fs_flush_or_report(fs, node);
}

static int store_swap(struct fs *fs, struct node *node)
{
    int error = outside_lock(fs, TO_WRITE);
    if (!error)
        error = node->superseded ? -EIO : storage_store(fs, node);
    if (error)
        state_report(fs, "cannot keep the temporary file %s: %s", node->name, strerror(-error));
    return error;
}

static int finish_temporary(struct fs *fs, struct node *node)
{
    if (is_empty_temporary(node)) {
        state_report(fs, "dropped %s: an empty temporary file", node->name);
        return 0;
    }
    int error = node->place == NODE_SWAP ? store_swap(fs, node) : 0;
    if (node->held && node->place == NODE_STORED)
        state_report(fs, "kept %s as %s: a temporary file that was never renamed", node->name,
                     node->entry.name);
    return error;
}

int fs_finish(struct fs *fs, bool cut_off)
{
    for (size_t i = 0; cut_off && i < fs->folder.count; i++)
        fs->folder.nodes[i]->closed = false;
    int error = for_each_node(fs, finish_file);
    /* Swap files come last, so that they cannot take a block that was promised to another. */
    int swap_error = for_each_node(fs, finish_temporary);
    fs_sync_in_background(fs);
    return error ? error : swap_error ? swap_error : fs->late_error;
}
