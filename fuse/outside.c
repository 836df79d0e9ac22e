#include "fuse/outside.h"

#include "fuse/storage.h"

#include <errno.h>
#include <string.h>

static void supersede(struct fs *fs, struct node *node)
{
    if (node->change != CHANGE_NONE) {
        state_report(fs, "cannot store %s: another program has changed it on the image",
                     node->name);
        if (node->writers == 0)
            fs->late_error = -EIO;
    }
    node->superseded = true;
    folder_remove(&fs->folder, node);
    node_mark_modified(&fs->root);
}

void outside_keep_stored(struct fs *fs, struct node *node)
{
    folder_set_change(&fs->folder, node, CHANGE_NONE);
    supersede(fs, node);
    fs->stale = true;
}

static bool same_time(struct dzfs_time a, struct dzfs_time b)
{
    return a.year == b.year && a.month == b.month && a.day == b.day && a.hour == b.hour &&
           a.minute == b.minute && a.second == b.second;
}

/* Takes over the properties that were changed outside, and keeps those that were changed here. */
static void merge_entry(struct node *node, const struct dzfs_stat *entry)
{
    unsigned changed = choices_differences(&node->entry.meta, &entry->meta);
    choices_make(node, &entry->meta, changed);
    if (changed)
        node_mark_changed(node);
    if (!same_time(node->entry.meta.created, entry->meta.created))
        node->meta.created = entry->meta.created;
    if (!same_time(node->entry.meta.modified, entry->meta.modified) && node->change == CHANGE_NONE)
        node_set_mtime(node, (struct timespec){dzfs_time_to_unix(entry->meta.modified, false), 0});
    node->entry = *entry;
}

/* An entry that looks the same proves nothing, so the contents are checked when next wanted. */
static void update_unloaded(struct node *node, const struct dzfs_stat *entry)
{
    bool same_modified = same_time(node->entry.meta.modified, entry->meta.modified);
    if (same_modified && node->entry.size == entry->size) {
        merge_entry(node, entry);
        node->unchecked = true;
        return;
    }
    node_adopt(node, entry);
    node_mark_changed(node);
    node->cache_stale = true;
    if (same_modified)
        node_mark_replaced(node);
}

/* Sets `*kept` if the contents are the ones that the node started from, or the ones it has now. */
static int compare_loaded(struct fs *fs, struct node *node, const struct dzfs_stat *entry,
                          bool *kept)
{
    if (!node->checksum) { /* it could not be read, and is being replaced */
        *kept = entry->size == node->entry.size &&
                same_time(entry->meta.modified, node->entry.meta.modified);
        return 0;
    }
    uint8_t data[DZFS_READ_MAX];
    int error = dzfs_read(fs->volume, entry->slot, data, entry->size);
    *kept = false;
    if (error)
        return error == DZFS_E_DAMAGED || error == DZFS_E_PAST_END ? 0 : error;
    uint64_t checksum = node_checksum(data, entry->size);
    *kept = checksum == node->checksum ||
            (entry->size == node->size && memcmp(data, node->data, node->size) == 0);
    if (*kept)
        node->checksum = checksum;
    return 0;
}

static int match_stored(struct fs *fs, struct node *node, bool matched[FOLDER_SLOTS])
{
    struct dzfs_stat entry;
    /* A duplicate whose ",SLOT" has gone keeps it only until another program changes the table. */
    int missing = fs->new_table && !node->held ? dzfs_lookup(fs->volume, node->name, &entry)
                                               : storage_find_entry(fs, node, &entry);
    bool kept = !missing && !matched[entry.slot];
    int error = kept && node->data ? compare_loaded(fs, node, &entry, &kept) : 0;
    if (error)
        return error;
    if (!kept) {
        supersede(fs, node);
        return 0;
    }
    matched[entry.slot] = true;
    if (node->data)
        merge_entry(node, &entry);
    else
        update_unloaded(node, &entry);
    return 0;
}

static bool has_contents_of(struct fs *fs, const struct node *node, const struct dzfs_stat *entry)
{
    uint8_t data[DZFS_FILE_MAX];
    return node->place == NODE_NEW && node->size == entry->size &&
           dzfs_read(fs->volume, entry->slot, data, node->size) == 0 &&
           memcmp(data, node->data, node->size) == 0;
}

/* The new node, if any, that left this entry when a store failed and could not be taken back. */
static struct node *find_owner(struct fs *fs, const struct dzfs_stat *entry)
{
    for (size_t i = 0; fs->folder.count_in[NODE_NEW] > 0 && i < fs->folder.count; i++) {
        struct node *node = fs->folder.nodes[i];
        if (strcmp(node->entry.name, entry->name) == 0 && has_contents_of(fs, node, entry))
            return node;
    }
    return NULL;
}

static int add_entry(struct fs *fs, const struct dzfs_stat *entry)
{
    struct node *owner = find_owner(fs, entry);
    if (owner) {
        owner->entry = *entry;
        owner->checksum = node_checksum(owner->data, owner->size);
        folder_set_place(&fs->folder, owner, NODE_STORED);
        return 0;
    }
    struct node *rival = folder_find(&fs->folder, entry->name);
    if (rival)
        supersede(fs, rival);
    struct node *node = folder_add(&fs->folder, entry->name, NODE_STORED, entry->slot);
    if (!node)
        return -ENOMEM;
    node_adopt(node, entry);
    node_mark_modified(&fs->root);
    return 0;
}

int outside_match_nodes(struct fs *fs)
{
    bool matched[FOLDER_SLOTS] = {false};
    int error = 0;
    uint64_t position = 0;
    for (struct node *node; !error && (node = folder_next(&fs->folder, &position));)
        if (node->place == NODE_STORED)
            error = match_stored(fs, node, matched);

    struct dzfs_stat entry;
    for (uint32_t cursor = 0; !error && dzfs_next(fs->volume, &cursor, &entry);)
        if (!matched[entry.slot] && (!entry.deleted || fs->config.show_deleted))
            error = add_entry(fs, &entry);
    return error;
}

static bool waits(enum image_use use)
{
    return use != TO_TRY_WRITE && use != TO_PEEK;
}

static int lock_share(struct fs *fs, enum image_use use)
{
    struct dzfs_share *share = fs->config.share;
    if ((use == TO_LIST || use == TO_PEEK) && !fs->stale && dzfs_share_is_current(share))
        return 0;
    bool write = use == TO_WRITE || use == TO_TRY_WRITE;
    enum dzfs_share_change change;
    int error = waits(use) ? dzfs_share_lock(share, write, &change)
                           : dzfs_share_try_lock(share, write, &change);
    if (error)
        return error;
    fs->stale |= change != DZFS_SHARE_SAME;
    fs->new_table |= change >= DZFS_SHARE_CHANGED;
    if (change == DZFS_SHARE_REPLACED)
        state_report(fs, "the image was replaced or overwritten; following the new one");
    return 0;
}

int outside_lock(struct fs *fs, enum image_use use)
{
    int error = fs->config.share ? lock_share(fs, use) : 0;
    if (!error && fs->stale) {
        error = dzfs_reload(fs->volume);
        if (!error)
            error = outside_match_nodes(fs);
        fs->stale = error != 0;
        fs->new_table &= fs->stale;
    }
    if (error == DZFS_E_BUSY && !waits(use))
        return -EBUSY;
    if (error && error != fs->image_error)
        state_report(fs, "cannot use the image for now: %s", dzfs_strerror(error));
    fs->image_error = error;
    /* A missing image must not pass for a missing file. */
    return !error ? 0 : error == DZFS_E_BUSY ? -EBUSY : -EIO;
}
