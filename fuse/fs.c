/* The set of nodes, and their lifetimes. */
#include "fuse/node.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROOT_INODE 1

int fs_errno(int error)
{
    return -dzfs_errno(error);
}

struct node *node_add(struct fs *fs, const char *name)
{
    if (fs->count == fs->capacity) {
        size_t capacity = fs->capacity ? 2 * fs->capacity : 64;
        struct node **nodes = realloc(fs->nodes, capacity * sizeof(struct node *));
        if (!nodes)
            return NULL;
        fs->nodes = nodes;
        fs->capacity = capacity;
    }
    struct node *node = calloc(1, sizeof *node);
    if (!node)
        return NULL;
    snprintf(node->name, sizeof node->name, "%s", name);
    node->place = NODE_ORPHAN;
    node->position = ++fs->last_position;
    node->limit = DZFS_FILE_MAX;
    fs->nodes[fs->count++] = node;
    return node;
}

void node_number(struct fs *fs, struct node *node, uint32_t slot)
{
    if (slot < SLOT_INODES && !fs->slot_inode_taken[slot]) {
        fs->slot_inode_taken[slot] = true;
        node->inode = FIRST_SLOT_INODE + slot;
    } else {
        node->inode = ++fs->last_inode;
    }
}

/* The index of the first node at or after a position. */
static size_t index_at(const struct fs *fs, uint64_t position)
{
    size_t low = 0;
    size_t high = fs->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (fs->nodes[middle]->position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void node_swap_positions(struct fs *fs, struct node *a, struct node *b)
{
    size_t index_a = index_at(fs, a->position);
    size_t index_b = index_at(fs, b->position);
    fs->nodes[index_a] = b;
    fs->nodes[index_b] = a;
    uint64_t position = a->position;
    a->position = b->position;
    b->position = position;
}

static void free_node(struct node *node)
{
    free(node->data);
    free(node);
}

static void remove_node(struct fs *fs, struct node *node)
{
    size_t index = index_at(fs, node->position);
    fs->count--;
    memmove(&fs->nodes[index], &fs->nodes[index + 1], (fs->count - index) * sizeof(struct node *));
    if (node->inode >= FIRST_SLOT_INODE && node->inode < FIRST_SLOT_INODE + SLOT_INODES)
        fs->slot_inode_taken[node->inode - FIRST_SLOT_INODE] = false;
    if (node->born_held)
        fs->held--;
    free_node(node);
}

void node_tidy(struct fs *fs, struct node *node)
{
    if (node->opens > 0)
        return;
    if (node->place == NODE_ORPHAN && node->references == 0)
        remove_node(fs, node);
    else if (node->place == NODE_STORED && node->change == CHANGE_NONE)
        node_unload(node);
}

int node_entry(const struct fs *fs, const struct node *node, struct dzfs_stat *entry)
{
    if (!strchr(node->name, ','))
        return fs_errno(dzfs_lookup(fs->volume, node->name, entry));
    /* The volume drops a duplicate's ",SLOT" when its twin goes, but programs keep the name. */
    for (uint32_t cursor = 0; dzfs_next(fs->volume, &cursor, entry);)
        if (entry->slot == node->slot)
            return 0;
    return -EIO;
}

static bool add_entry(struct fs *fs, const struct dzfs_stat *entry)
{
    struct node *node = node_add(fs, entry->name);
    if (!node)
        return false;
    node->place = NODE_STORED;
    node->slot = entry->slot;
    node->size = node->stored_size = entry->size;
    node->meta = entry->meta;
    node->mtime = dzfs_time_to_unix(entry->meta.modified, false);
    node_number(fs, node, entry->slot);
    return true;
}

struct fs *fs_new(dzfs_volume *volume, const struct fs_config *config)
{
    struct fs *fs = calloc(1, sizeof *fs);
    if (!fs)
        return NULL;
    fs->volume = volume;
    fs->config = *config;
    fs->last_inode = FIRST_SLOT_INODE + SLOT_INODES;

    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    fs->root.place = NODE_IS_ROOT;
    fs->root.inode = ROOT_INODE;
    fs->root.mtime = dzfs_time_to_unix(info.created, false);

    struct dzfs_stat entry;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &entry);) {
        if ((!entry.deleted || config->show_deleted) && !add_entry(fs, &entry)) {
            fs_free(fs);
            return NULL;
        }
    }
    return fs;
}

void fs_free(struct fs *fs)
{
    for (size_t i = 0; i < fs->count; i++)
        free_node(fs->nodes[i]);
    free(fs->nodes);
    free(fs);
}

void fs_statfs(const struct fs *fs, struct statvfs *stat)
{
    struct dzfs_info info;
    dzfs_get_info(fs->volume, &info);
    *stat = (struct statvfs){
        .f_bsize = DZFS_FILE_MAX,
        .f_frsize = DZFS_FILE_MAX,
        .f_blocks = info.slots,
        .f_bfree = info.free_slots,
        .f_bavail = info.free_slots,
        .f_files = info.slots,
        .f_ffree = info.free_slots,
        .f_favail = info.free_slots,
        .f_namemax = DZFS_NAME_MAX,
    };
}

struct node *fs_root(struct fs *fs)
{
    return &fs->root;
}

struct node *fs_find(const struct fs *fs, const char *name)
{
    for (size_t i = 0; i < fs->count; i++) {
        struct node *node = fs->nodes[i];
        if (strcmp(node->name, name) == 0 && node->place != NODE_ORPHAN)
            return node;
    }
    return NULL;
}

struct node *fs_next(const struct fs *fs, uint64_t *position)
{
    for (size_t i = index_at(fs, *position + 1); i < fs->count; i++) {
        if (fs->nodes[i]->place != NODE_ORPHAN) {
            *position = fs->nodes[i]->position;
            return fs->nodes[i];
        }
    }
    return NULL;
}

const char *fs_name(const struct node *node)
{
    return node->name;
}

void fs_retain(struct node *node)
{
    node->references++;
}

void fs_forget(struct fs *fs, struct node *node, uint64_t count)
{
    node->references -= count;
    node_tidy(fs, node);
}
