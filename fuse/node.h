/* The state behind fs.h, and what its source files ask of one another. */
#ifndef FUSE_NODE_H
#define FUSE_NODE_H

#include "dzfs/disk.h"
#include "fuse/fs.h"

#define FIRST_SLOT_INODE 2 /* after the root's */
#define SLOT_INODES (DZFS_MAX_FILES + 1)
#define LEGACIES 8

enum node_place {
    NODE_STORED,  /* on the volume */
    NODE_HELD,    /* in memory, under a temporary name */
    NODE_ORPHAN,  /* in memory, with no name, until the last reference goes */
    NODE_IS_ROOT, /* the folder itself */
};

/* How a stored file's buffer differs from the volume. */
enum node_change {
    CHANGE_NONE,
    CHANGE_APPENDED, /* only past the stored bytes, which needs no spare block */
    CHANGE_REWRITTEN,
};

/* Properties that someone chose, and that therefore no longer follow the name and contents. */
enum {
    CHOSE_TYPE = 1,
    CHOSE_LOAD = 2,
    CHOSE_EXECUTABLE = 4,
    CHOSE_READ_ONLY = 8,
    CHOSE_HIDDEN_AND_SYSTEM = 16,
};

struct node {
    char name[DZFS_TEXT_SIZE];
    enum node_place place;
    ino_t inode;
    uint64_t position; /* in listings; rises along fs->nodes */
    uint32_t slot;     /* kept up only for a name with a ",SLOT" */
    uint64_t references;
    unsigned opens, writers;

    struct dzfs_meta meta;
    time_t mtime;    /* meta.modified, converted once */
    unsigned chosen; /* CHOSE_ bits */
    bool draft;      /* made to be renamed, so that its name says nothing of its type */
    bool filling;    /* still open in the program that created or emptied it */
    bool closed;     /* has seen a close() since it was last opened for writing */
    bool born_held;  /* counts against FS_HELD_FILES */

    uint8_t *data; /* NULL while the contents are only on the volume */
    size_t size, capacity, limit;
    size_t stored_size;
    enum node_change change;
};

/* What a file leaves to the one that its editor saves in its place. */
struct legacy {
    char name[DZFS_TEXT_SIZE];
    pid_t editor;
    struct dzfs_meta meta;
    unsigned chosen;
};

struct fs {
    dzfs_volume *volume;
    struct fs_config config;
    struct node root;
    struct node **nodes; /* orphans included */
    size_t count, capacity;
    uint64_t last_position;
    ino_t last_inode;
    bool slot_inode_taken[SLOT_INODES];
    unsigned held, rewriting;
    bool unsynced;
    int sync_error; /* from a sync that nobody was waiting for */
    struct legacy legacies[LEGACIES];
    unsigned next_legacy;
};

/* ---- fs.c ---- */

/* Adds a node with no inode number yet, as an orphan. NULL if out of memory. */
struct node *node_add(struct fs *fs, const char *name);

/* Numbers a node after its slot if that is free, so that numbers tend to survive a remount. */
void node_number(struct fs *fs, struct node *node, uint32_t slot);

/* Exchanges two nodes' places in listings. */
void node_swap_positions(struct fs *fs, struct node *a, struct node *b);

/* Lets go of the buffer, or of the whole node, if nothing needs it. */
void node_tidy(struct fs *fs, struct node *node);

/* The volume's entry for a stored node. Its name may differ from the node's. */
int node_entry(const struct fs *fs, const struct node *node, struct dzfs_stat *entry);

/* A libdzfs result as 0 or a negated errno. */
int fs_errno(int error);

/* ---- sync.c ---- */

/* Ends an operation that has changed the volume. */
int fs_changed(struct fs *fs);

/* node_store(), for when no caller is waiting to hear of a failure. */
int node_store_or_report(struct fs *fs, struct node *node);

/* ---- names.c ---- */

/* Stores a held node under its own name if that fits, or else a new one. Gives it in `name`. */
int node_rescue(struct fs *fs, struct node *node, char name[DZFS_TEXT_SIZE]);

/* ---- contents.c ---- */

/* Brings the contents into node->data. */
int node_load(struct fs *fs, struct node *node);

void node_unload(struct node *node);

/* Writes a changed node to the volume. */
int node_store(struct fs *fs, struct node *node);

void node_set_change(struct fs *fs, struct node *node, enum node_change change);

/* ---- properties.c ---- */

void node_set_mtime(struct node *node, time_t mtime);

/* Takes R and E from the mode that a file is created with. */
void node_start_mode(struct node *node, mode_t mode);

/* Before loaded contents change: whatever differs from their guess must have been chosen. */
void node_notice_choices(struct node *node);

/* Sets what was not chosen as `dzfs put` would for these contents under `name`. */
void node_guess(struct node *node, const char *name);

/* What `node` would leave to a successor. */
struct legacy node_legacy(struct fs *fs, struct node *node);

/* Takes over what was chosen for a predecessor, unless chosen anew. */
void node_inherit(struct node *node, const struct legacy *legacy);

#endif
