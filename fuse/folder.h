/* The set of nodes: by name, in listing order, and with inode numbers. */
#ifndef FUSE_FOLDER_H
#define FUSE_FOLDER_H

#include "dzfs/disk.h"
#include "fuse/node.h"

#define FOLDER_ROOT_INODE 1
#define FOLDER_SLOTS (DZFS_MAX_FILES + 1)
#define FOLDER_BUCKETS 1024

/* All zeros is an empty folder. */
struct folder {
    struct node **nodes; /* by position, orphans included */
    size_t count, capacity;
    unsigned count_in[NODE_PLACES];
    unsigned rewriting; /* nodes whose change is CHANGE_REWRITTEN */

    struct node *buckets[FOLDER_BUCKETS];
    uint64_t last_position;
    bool slot_inode_taken[FOLDER_SLOTS];
    ino_t extra_inodes;
};

/*
 * Adds a node under a name that no other has. Its inode number comes from `slot` if that number is
 * free, so that numbers tend to survive a remount. NULL if out of memory.
 */
struct node *folder_add(struct folder *folder, const char *name, enum node_place place,
                        uint32_t slot);

/* The slot that the next new file will probably get. */
uint32_t folder_likely_slot(const struct folder *folder);

struct node *folder_find(const struct folder *folder, const char *name);

/* The next named node, or NULL. `*position` starts at 0, and stays good while nodes come and go. */
struct node *folder_next(const struct folder *folder, uint64_t *position);

/* Keep the counts right. To make an orphan, use folder_remove(). */
void folder_set_place(struct folder *folder, struct node *node, enum node_place place);
void folder_set_change(struct folder *folder, struct node *node, enum node_change change);

/* Gives `node` a new name, and removes any node that had it. */
void folder_rename(struct folder *folder, struct node *node, const char *name);

/* Takes a node's name away, and frees it unless it is open or the kernel refers to it. */
void folder_remove(struct folder *folder, struct node *node);

/* Frees the buffer, or the whole node, if nothing needs it. */
void folder_tidy(struct folder *folder, struct node *node);

void folder_free(struct folder *folder);

#endif
