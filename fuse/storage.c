#include "fuse/storage.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static int as_errno(int error)
{
    return -dzfs_errno(error);
}

int storage_find_entry(const struct fs *fs, const struct node *node, struct dzfs_stat *entry)
{
    if (!strchr(node->entry.name, ','))
        return dzfs_lookup(fs->volume, node->entry.name, entry);
    /* The volume drops a duplicate's ",SLOT" when the other file goes, but the node keeps it. */
    uint32_t cursor = node->entry.slot;
    bool found = dzfs_next(fs->volume, &cursor, entry) && entry->slot == node->entry.slot &&
                 memcmp(entry->stored_name, node->entry.stored_name, DZFS_NAME_MAX) == 0;
    return found ? 0 : DZFS_E_NOT_FOUND;
}

/* ---- Reading ---- */

static int read_contents(struct fs *fs, struct node *node)
{
    struct dzfs_stat entry;
    int error = storage_find_entry(fs, node, &entry);
    if (error || (error = dzfs_read(fs->volume, entry.slot, node->data, node->size)))
        return as_errno(error);
    uint64_t checksum = node_checksum(node->data, node->size);
    if (node->checksum && node->checksum != checksum)
        node_mark_replaced(node);
    else if (!node->checksum && node->unchecked)
        node_mark_changed(node); /* it may have changed: a new ctime makes git reread it */
    node->checksum = checksum;
    node->unchecked = false;
    return 0;
}

int storage_load(struct fs *fs, struct node *node)
{
    if (node->data)
        return 0;
    if (node->size > 0 && node->place != NODE_STORED)
        return -EIO; /* it could not be read while it had a name */
    int error = node_reserve(node, node->size);
    if (!error && node->place == NODE_STORED)
        error = read_contents(fs, node);
    if (error)
        node_unload(node);
    return error;
}

/* ---- Names ---- */

static void choose_stand_in(const struct fs *fs, char name[DZFS_TEXT_SIZE])
{
    struct dzfs_stat entry;
    unsigned number = 0;
    do
        snprintf(name, DZFS_TEXT_SIZE, "unsaved-%u", ++number);
    while (folder_find(&fs->folder, name) || dzfs_lookup(fs->volume, name, &entry) == 0);
}

/* The held file that has this stand-in name, or NULL. */
static struct node *find_stand_in(const struct fs *fs, const char *name)
{
    struct dzfs_stat entry;
    if (dzfs_lookup(fs->volume, name, &entry) != 0)
        return NULL;
    for (size_t i = 0; i < fs->folder.count; i++) {
        struct node *node = fs->folder.nodes[i];
        if (node->held && node->place == NODE_STORED && strcmp(node->entry.name, name) == 0)
            return node;
    }
    return NULL;
}

/* The name that a node has on the volume, or would get. */
static int name_on_volume(const struct fs *fs, const struct node *node, char name[DZFS_TEXT_SIZE])
{
    struct dzfs_stat entry;
    if (node->place == NODE_STORED) {
        int error = storage_find_entry(fs, node, &entry);
        if (!error)
            memcpy(name, entry.name, DZFS_TEXT_SIZE);
        return error;
    }
    if (node->held && dzfs_check_name(node->name) != 0)
        choose_stand_in(fs, name);
    else
        memcpy(name, node->name, DZFS_TEXT_SIZE);
    return 0;
}

/* ---- Room ---- */

/* Slots that are neither in use nor set aside for the new files in memory. */
static long unpromised_slots(const struct fs *fs)
{
    struct dzfs_info info;
    dzfs_get_info(fs->volume, &info);
    return (long)info.free_slots - (long)fs->folder.count_in[NODE_NEW];
}

int storage_check_new(const struct fs *fs, const struct node *node)
{
    /* Files that are being rewritten have been promised a spare block between them. */
    long needed = (node->place == NODE_NEW ? 0 : 1) + (fs->folder.rewriting > 0 ? 1 : 0);
    if (unpromised_slots(fs) < needed)
        return -ENOSPC;
    return node->place == NODE_NEW ? storage_check_change(fs, node, CHANGE_APPENDED, 0) : 0;
}

int storage_check_change(const struct fs *fs, const struct node *node, enum node_change change,
                         size_t size)
{
    char name[DZFS_TEXT_SIZE];
    unsigned flags = DZFS_DRY_RUN | (node->place == NODE_STORED ? DZFS_REPLACE : 0);
    int error = name_on_volume(fs, node, name);
    if (!error)
        error = dzfs_write(fs->volume, name, NULL, size, &node->meta, flags);
    if (error == DZFS_E_EXISTS && find_stand_in(fs, name))
        return 0;
    if (dzfs_errno(error) == EIO) /* which says neither why, nor the way out */
        state_report(fs, "cannot change %s: %s; see 'dzfs fsck'", node->name, dzfs_strerror(error));
    if (change == CHANGE_APPENDED)
        return error == DZFS_E_NO_SPARE ? 0 : as_errno(error);
    bool spare_is_promised = fs->folder.count_in[NODE_NEW] > 0 && unpromised_slots(fs) <= 0;
    return !error && spare_is_promised ? -ENOSPC : as_errno(error);
}

/* ---- Changing ---- */

int storage_sync(struct fs *fs)
{
    int error = dzfs_sync(fs->volume);
    fs->unsynced = error != 0;
    fs->stale |= error != 0;
    return as_errno(error);
}

/* Takes back a change that could not be synced. It may have reached the host all the same. */
static void take_back(struct fs *fs)
{
    struct dzfs_device *device = dzfs_volume_device(fs->volume);
    (void)dzfs_undo(fs->volume);
    if (storage_sync(fs) != 0 && device->deferred)
        fs->unsynced = dzfs_device_revert(device) != 0;
}

/* Ends a change, given libdzfs's result. The library takes back the ones that it fails itself. */
static int commit(struct fs *fs, int error)
{
    struct dzfs_device *device = dzfs_volume_device(fs->volume);
    if (error) {
        fs->stale = true; /* the library may have been unable to take it back */
        return as_errno(error);
    }
    fs->unsynced = true;
    /* A gzip image gets nothing to the host until it is synced. */
    error = fs->config.eager || device->deferred ? storage_sync(fs) : 0;
    if (error)
        take_back(fs);
    return error;
}

/* Notes that the node is now the volume's file `name`. */
static void note_entry(struct fs *fs, struct node *node, const char *name)
{
    (void)dzfs_lookup(fs->volume, name, &node->entry);
    folder_set_place(&fs->folder, node, NODE_STORED);
}

static int write_as(struct fs *fs, struct node *node, const char *name, unsigned flags)
{
    const void *data = node->data ? node->data : (const uint8_t *)"";
    int error = commit(fs, dzfs_write(fs->volume, name, data, node->size, &node->meta, flags));
    if (error)
        return error;
    note_entry(fs, node, name);
    node->checksum = node_checksum(data, node->size);
    node->unchecked = false;
    folder_set_change(&fs->folder, node, CHANGE_NONE);
    return 0;
}

/* Stand-in names are not listed, so a program may ask for one. Its holder then takes another. */
static int vacate(struct fs *fs, const char *name)
{
    struct node *holder = find_stand_in(fs, name);
    if (!holder)
        return 0;
    char other[DZFS_TEXT_SIZE];
    choose_stand_in(fs, other);
    int error = commit(fs, dzfs_rename(fs->volume, name, other, 0));
    if (!error)
        note_entry(fs, holder, other);
    return error;
}

int storage_store(struct fs *fs, struct node *node)
{
    char name[DZFS_TEXT_SIZE];
    bool stored = node->place == NODE_STORED;
    int error = as_errno(name_on_volume(fs, node, name));
    if (!error && !stored) {
        /* If the store fails half-way, this is how the entry that it leaves is recognised. */
        memcpy(node->entry.name, name, sizeof name);
        error = vacate(fs, name);
    }
    return error ? error : write_as(fs, node, name, stored ? DZFS_REPLACE : 0);
}

int storage_remove(struct fs *fs, const struct node *node)
{
    char name[DZFS_TEXT_SIZE];
    int error = name_on_volume(fs, node, name);
    return commit(fs, error ? error : dzfs_remove(fs->volume, name));
}

/* On a disk so full that a held file's stand-in has the only spare block, the stand-in must go. */
static int replace_through_own_block(struct fs *fs, struct node *node, const char *name)
{
    int error = storage_load(fs, node);
    if (error || (error = storage_remove(fs, node)))
        return error;
    folder_set_place(&fs->folder, node, NODE_NEW);
    folder_set_change(&fs->folder, node, CHANGE_APPENDED);
    node->entry = (struct dzfs_stat){0};
    error = write_as(fs, node, name, DZFS_REPLACE);
    if (error)
        (void)storage_store(fs, node); /* or else it waits in memory, like any failed close */
    return error;
}

static int rename_entry(struct fs *fs, struct node *node, const char *name, unsigned flags,
                        const struct dzfs_meta *meta)
{
    char from[DZFS_TEXT_SIZE];
    int error = name_on_volume(fs, node, from);
    if (!error)
        error = dzfs_rename_with(fs->volume, from, name, meta, flags);
    if (error == DZFS_E_NO_SPARE && node->held)
        return replace_through_own_block(fs, node, name);
    error = commit(fs, error);
    if (!error)
        note_entry(fs, node, name);
    return error;
}

int storage_move(struct fs *fs, struct node *node, const char *name, const struct node *victim)
{
    char target[DZFS_TEXT_SIZE];
    snprintf(target, sizeof target, "%s", name);
    int error = victim ? as_errno(name_on_volume(fs, victim, target)) : vacate(fs, name);
    if (error)
        return error;
    unsigned flags = victim ? DZFS_REPLACE : 0;
    if (node->place == NODE_STORED)
        return rename_entry(fs, node, target, flags,
                            node->change == CHANGE_NONE ? &node->meta : NULL);
    if (node->place == NODE_SWAP && !victim)
        error = storage_check_new(fs, node);
    return error ? error : write_as(fs, node, target, flags);
}

int storage_set_meta(struct fs *fs, struct node *node, const struct dzfs_meta *meta)
{
    char name[DZFS_TEXT_SIZE];
    int error = name_on_volume(fs, node, name);
    error = commit(fs, error ? error : dzfs_set_meta(fs->volume, name, meta));
    if (!error)
        note_entry(fs, node, name);
    return error;
}
