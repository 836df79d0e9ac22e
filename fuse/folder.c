#include "fuse/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_SLOT_INODE (FOLDER_ROOT_INODE + 1)
#define FIRST_EXTRA_INODE (FIRST_SLOT_INODE + FOLDER_SLOTS)

static size_t bucket_of(const char *name)
{
    size_t hash = 0;
    for (; *name; name++)
        hash = hash * 31 + (uint8_t)*name;
    return hash % FOLDER_BUCKETS;
}

static void link_name(struct folder *folder, struct node *node, const char *name)
{
    snprintf(node->name, sizeof node->name, "%s", name);
    struct node **bucket = &folder->buckets[bucket_of(node->name)];
    node->next_in_bucket = *bucket;
    *bucket = node;
}

static void unlink_name(struct folder *folder, const struct node *node)
{
    struct node **link = &folder->buckets[bucket_of(node->name)];
    while (*link && *link != node)
        link = &(*link)->next_in_bucket;
    *link = node->next_in_bucket;
}

struct node *folder_find(const struct folder *folder, const char *name)
{
    struct node *node = folder->buckets[bucket_of(name)];
    while (node && strcmp(node->name, name) != 0)
        node = node->next_in_bucket;
    return node;
}

static ino_t take_inode(struct folder *folder, uint32_t slot)
{
    if (slot >= FOLDER_SLOTS || folder->slot_inode_taken[slot])
        return FIRST_EXTRA_INODE + folder->extra_inodes++;
    folder->slot_inode_taken[slot] = true;
    return FIRST_SLOT_INODE + slot;
}

uint32_t folder_likely_slot(const struct folder *folder)
{
    const bool *first_free = memchr(folder->slot_inode_taken, false, FOLDER_SLOTS);
    return first_free ? (uint32_t)(first_free - folder->slot_inode_taken) : FOLDER_SLOTS;
}

struct node *folder_add(struct folder *folder, const char *name, enum node_place place,
                        uint32_t slot)
{
    if (folder->count == folder->capacity) {
        size_t capacity = folder->capacity ? 2 * folder->capacity : 64;
        struct node **nodes = realloc(folder->nodes, capacity * sizeof(struct node *));
        if (!nodes)
            return NULL;
        folder->nodes = nodes;
        folder->capacity = capacity;
    }
    struct node *node = calloc(1, sizeof *node);
    if (!node)
        return NULL;
    link_name(folder, node, name);
    node->place = place;
    node->inode = take_inode(folder, slot);
    node->position = ++folder->last_position;
    folder->nodes[folder->count++] = node;
    folder->count_in[place]++;
    return node;
}

/* The index of the first node at or after a position. */
static size_t index_at(const struct folder *folder, uint64_t position)
{
    size_t low = 0;
    size_t high = folder->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (folder->nodes[middle]->position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct node *folder_next(const struct folder *folder, uint64_t *position)
{
    for (size_t i = index_at(folder, *position + 1); i < folder->count; i++) {
        if (folder->nodes[i]->place != NODE_ORPHAN) {
            *position = folder->nodes[i]->position;
            return folder->nodes[i];
        }
    }
    return NULL;
}

void folder_set_place(struct folder *folder, struct node *node, enum node_place place)
{
    folder->count_in[node->place]--;
    folder->count_in[place]++;
    node->place = place;
}

void folder_set_change(struct folder *folder, struct node *node, enum node_change change)
{
    folder->rewriting -= node->change == CHANGE_REWRITTEN;
    folder->rewriting += change == CHANGE_REWRITTEN;
    node->change = change;
}

static void free_node(struct node *node)
{
    node_unload(node);
    free(node);
}

static void drop_orphan(struct folder *folder, struct node *node)
{
    size_t index = index_at(folder, node->position);
    folder->count--;
    folder->count_in[NODE_ORPHAN]--;
    memmove(&folder->nodes[index], &folder->nodes[index + 1],
            (folder->count - index) * sizeof(struct node *));
    if (node->inode < FIRST_EXTRA_INODE)
        folder->slot_inode_taken[node->inode - FIRST_SLOT_INODE] = false;
    free_node(node);
}

void folder_tidy(struct folder *folder, struct node *node)
{
    if (node->opens > 0)
        return;
    if (node->place == NODE_ORPHAN && node->references == 0)
        drop_orphan(folder, node);
    else if (node->place == NODE_STORED && node->change == CHANGE_NONE)
        node_unload(node);
}

void folder_remove(struct folder *folder, struct node *node)
{
    unlink_name(folder, node);
    folder_set_place(folder, node, NODE_ORPHAN);
    /* A superseded file's changes are never stored either, but its close() has to say so. */
    bool unsaved = node->superseded && node->change != CHANGE_NONE;
    folder_set_change(folder, node, unsaved ? CHANGE_APPENDED : CHANGE_NONE);
    node_mark_changed(node);
    folder_tidy(folder, node);
}

static void swap_positions(struct folder *folder, struct node *a, struct node *b)
{
    size_t index_a = index_at(folder, a->position);
    size_t index_b = index_at(folder, b->position);
    folder->nodes[index_a] = b;
    folder->nodes[index_b] = a;
    uint64_t position = a->position;
    a->position = b->position;
    b->position = position;
}

void folder_rename(struct folder *folder, struct node *node, const char *name)
{
    struct node *replaced = folder_find(folder, name);
    unlink_name(folder, node);
    link_name(folder, node, name);
    node_mark_changed(node);
    if (replaced) {
        /* A listing in progress then meets the name exactly once. */
        swap_positions(folder, node, replaced);
        folder_remove(folder, replaced);
    }
}

void folder_free(struct folder *folder)
{
    for (size_t i = 0; i < folder->count; i++)
        free_node(folder->nodes[i]);
    free(folder->nodes);
}
