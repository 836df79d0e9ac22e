/* When changes reach the medium, and what becomes of those still in memory at the end. */
#include "fuse/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static void report(const struct fs *fs, const char *format,
                                                         ...)
{
    char message[256];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    fs->config.report(fs->config.context, message);
}

int node_store_or_report(struct fs *fs, struct node *node)
{
    int error = node_store(fs, node);
    if (error)
        report(fs, "cannot store %s: %s", node->name, strerror(-error));
    return error;
}

static int sync_volume(struct fs *fs)
{
    int error = fs_errno(dzfs_sync(fs->volume));
    fs->unsynced = error != 0;
    return error;
}

int fs_changed(struct fs *fs)
{
    fs->unsynced = true;
    return fs->config.eager ? sync_volume(fs) : 0;
}

bool fs_is_unsynced(const struct fs *fs)
{
    /* After a failure, trying again by the clock would only fill the log. */
    return fs->unsynced && !fs->sync_error;
}

void fs_sync_in_background(struct fs *fs)
{
    int error = sync_volume(fs);
    if (error) {
        report(fs, "cannot sync the image: %s", strerror(-error));
        fs->sync_error = error;
    }
}

/* Tries again with the closed files that could not be stored before. */
static int store_closed_files(struct fs *fs)
{
    int failure = 0;
    for (size_t i = 0; i < fs->count; i++) {
        int error = fs->nodes[i]->writers == 0 ? node_store(fs, fs->nodes[i]) : 0;
        failure = error ? error : failure;
    }
    return failure;
}

int fs_fsync(struct fs *fs, struct node *node)
{
    if (node->place == NODE_HELD || node->place == NODE_ORPHAN)
        return 0;
    int error = node->place == NODE_IS_ROOT ? store_closed_files(fs) : node_store(fs, node);
    if (!error && fs->unsynced)
        error = sync_volume(fs);
    if (!error) {
        error = fs->sync_error;
        fs->sync_error = 0;
    }
    return error;
}

/*
 * A count of writers is not enough to tell, because an unmount can overtake the release of a file
 * that has been closed.
 */
static bool is_half_replaced(const struct node *node, bool cut_off)
{
    return node->change == CHANGE_REWRITTEN && node->writers > 0 && (cut_off || !node->closed);
}

static int finish_stored(struct fs *fs, struct node *node, bool cut_off)
{
    if (!is_half_replaced(node, cut_off))
        return node_store_or_report(fs, node);
    report(fs, "kept the old %s: the new one was still being written", node->name);
    node_set_change(fs, node, CHANGE_NONE);
    return 0;
}

static int finish_held(struct fs *fs, struct node *node)
{
    if (node->size == 0) {
        report(fs, "dropped %s: an empty temporary file", node->name);
        return 0;
    }
    char name[DZFS_TEXT_SIZE];
    int error = node_rescue(fs, node, name);
    if (error)
        report(fs, "cannot keep the temporary file %s: %s", node->name, strerror(-error));
    else
        report(fs, "kept %s as %s: a temporary file that was never renamed", node->name, name);
    return error;
}

int fs_finish(struct fs *fs, bool cut_off)
{
    int failure = 0;
    for (size_t i = 0; i < fs->count; i++) {
        int error = finish_stored(fs, fs->nodes[i], cut_off);
        failure = error ? error : failure;
    }
    /* These come last, so that they cannot take a block that was promised to another. */
    for (size_t i = 0; i < fs->count; i++) {
        int error = fs->nodes[i]->place == NODE_HELD ? finish_held(fs, fs->nodes[i]) : 0;
        failure = error ? error : failure;
    }
    fs_sync_in_background(fs);
    return failure ? failure : fs->sync_error;
}
