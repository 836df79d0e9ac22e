/* One file as the mount knows it: its name, its properties and, while it is in use, its bytes. */
#ifndef FUSE_NODE_H
#define FUSE_NODE_H

#include "dzfs/dzfs.h"

#include <sys/types.h>

enum node_place {
    NODE_ORPHAN, /* in memory, with no name, until the last reference goes */
    NODE_NEW,    /* in memory, with a slot set aside, until it is first stored */
    NODE_STORED, /* on the volume */
    NODE_SWAP,   /* an editor's swap file: in memory until the unmount */
    NODE_ROOT,   /* the folder itself */
    NODE_PLACES
};

/* How the buffer differs from the volume. */
enum node_change {
    CHANGE_NONE,
    CHANGE_APPENDED, /* only past the stored bytes, which needs no spare block */
    CHANGE_REWRITTEN,
};

struct node {
    char name[DZFS_TEXT_SIZE];
    enum node_place place;
    ino_t inode;
    uint64_t position; /* in listings */
    struct node *next_in_bucket;
    uint64_t references;
    unsigned opens, writers;

    struct dzfs_meta meta;
    unsigned chosen;              /* see choices.h */
    struct timespec mtime, ctime; /* exact, while meta.modified goes in steps of two seconds */
    bool held;                    /* its name is a temporary one that the volume cannot take */
    bool draft;                   /* its creator showed that it means to rename it */
    bool filling;                 /* still open in the program that created or emptied it */
    bool hides_e;                 /* its mode shows no execute bits, though E is set */
    bool closed;                  /* has seen a close() since it was last opened for writing */

    uint8_t *data; /* NULL while the contents are only on the volume */
    size_t size, capacity;
    enum node_change change;

    /* The file on the volume, as last seen. A held file's entry has a stand-in name. */
    struct dzfs_stat entry;
    uint64_t checksum; /* of the stored contents, or 0 if they have never been read */
    bool unchecked;    /* another program has had the image since that was worked out */
    bool cache_stale;  /* the kernel may have older contents */
    bool superseded;   /* an orphan, because another program changed or removed the file */
};

/* Makes room for `size` bytes in the buffer. Returns 0 or -ENOMEM. */
int node_reserve(struct node *node, size_t size);

void node_unload(struct node *node);

/* Sets the modification time, within the years that a disk can hold, and the change time to now. */
void node_set_mtime(struct node *node, struct timespec mtime);

/* Set both times to now, or only the change time. */
void node_mark_modified(struct node *node);
void node_mark_changed(struct node *node);

/* Takes size, properties and times from an entry, forgetting what was known of the contents. */
void node_adopt(struct node *node, const struct dzfs_stat *entry);

/* For new contents under an entry whose time is the same: moves the times on, so that it shows. */
void node_mark_replaced(struct node *node);

/* Tells contents apart. Never 0. */
uint64_t node_checksum(const uint8_t *data, size_t size);

#endif
