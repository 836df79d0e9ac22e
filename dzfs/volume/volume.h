/* The state of an open volume, which the modules in this folder share. */
#ifndef DZFS_VOLUME_VOLUME_H
#define DZFS_VOLUME_VOLUME_H

#include "dzfs/layout/entry.h"

#define NO_SLOT UINT32_MAX
#define NAME_BUCKETS 2048

enum slot_state {
    SLOT_EMPTY, /* an end mark, or junk behind one */
    SLOT_LIVE,
    SLOT_DELETED,
    SLOT_PLACEHOLDER, /* see dzfs_entry_placeholder() */
    SLOT_SECOND_COPY, /* of a live file, left by an interrupted move */
};

struct slot {
    struct entry entry;
    uint8_t state;
    bool garbled;  /* see dzfs_entry_garbled() */
    bool parked;   /* its data is in a placeholder's block, left by an interrupted replace */
    bool escaped;  /* `text` is not the name itself */
    uint16_t next; /* in its name bucket, counting from 1 */
    char text[DZFS_TEXT_SIZE];
};

struct write_order; /* private to barrier.c */
struct undo;        /* private to undo.c */

struct dzfs_volume {
    struct dzfs_device *image;  /* all of it, with the superblock */
    struct dzfs_device *device; /* this partition: `image` itself, or a window onto it */
    bool owns_image;
    unsigned flags;
    unsigned partition, partitions;
    uint8_t superblock[DZFS_SECTOR_SIZE];
    bool undoing; /* a change is being taken back, which a failed sync must not stop */
    int failure;  /* the disk could not be read again, so no change is allowed */

    /* Kept by table.c. */
    struct slot slots[TABLE_SLOTS];
    uint32_t end;                   /* the first empty slot, where dzOS stops */
    uint16_t users[TABLE_SLOTS];    /* how many live files have data in each block */
    uint16_t buckets[NAME_BUCKETS]; /* slots by name, counting from 1 */
    uint32_t changes;               /* counts every change to an entry */
    bool interrupted;               /* some slot is parked or a second copy */

    /* Kept by stray.c, with a bit for each slot, as they were before the current change. */
    struct strays {
        unsigned suspects; /* its last sector may have been saved in the wrong place */
        unsigned full;     /* its entry covers its whole block */
    } strays;

    struct write_order *order;
    struct undo *undo;
};

static inline bool is_live(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].state == SLOT_LIVE;
}

/* Whether the slot has a file, live or deleted. */
static inline bool is_named(const dzfs_volume *volume, uint32_t slot)
{
    return is_live(volume, slot) || volume->slots[slot].state == SLOT_DELETED;
}

/* Whether the slot has old bytes that dzOS would take for a file if it got that far. */
static inline bool is_stale(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].state == SLOT_EMPTY && volume->slots[slot].entry.name[0] != '\0';
}

/* Whether the entry points to the start of the slot's own block, as it normally does. */
static inline bool is_home(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].entry.first == home_sector(slot);
}

#endif
