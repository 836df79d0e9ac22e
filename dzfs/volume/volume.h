/* An open volume, as the library's own files see it. docs/crash-safety.md gives the reasoning. */
#ifndef DZFS_VOLUME_VOLUME_H
#define DZFS_VOLUME_VOLUME_H

#include "dzfs/layout/entry.h"

#define NO_SLOT UINT32_MAX
#define NAME_BUCKETS 2048

enum slot_state {
    SLOT_EMPTY, /* an end mark, or junk behind one */
    SLOT_LIVE,
    SLOT_DELETED,
    SLOT_RESERVED, /* a placeholder */
    SLOT_TWIN,     /* a second copy of a live file, left by an interrupted move */
};

struct slot {
    struct entry entry;
    uint8_t state;
    bool garbled;
    bool parked;   /* its data is in a placeholder's block, left by an interrupted replace */
    bool fresh;    /* created since the last barrier */
    bool escaped;  /* `text` is not the name itself */
    uint16_t next; /* in its name bucket, counting from 1 */
    char text[DZFS_TEXT_SIZE];
};

struct dzfs_volume {
    struct dzfs_device *image;  /* all of it, with the superblock */
    struct dzfs_device *device; /* this partition: `image` itself, or a window onto it */
    bool owns_image;
    unsigned flags;
    unsigned partition, partitions;
    uint8_t superblock[DZFS_SECTOR_SIZE];

    struct slot slots[TABLE_SLOTS];
    uint32_t end;                   /* the first empty slot, where dzOS stops */
    uint16_t users[TABLE_SLOTS];    /* how many live files have data in each block */
    uint16_t buckets[NAME_BUCKETS]; /* slots by name, counting from 1 */

    uint32_t changes; /* counts every change to an entry */
    uint64_t dirty;   /* table sectors that are newer in memory, a bit each */
    bool unsynced;    /* the device has writes that may not be on the medium */
    bool data_first;  /* dirty entries point at data that must reach the medium before them */
    bool released;    /* a name or some data has been given up since the last barrier */
    bool has_fresh;   /* some slot is `fresh` */
    bool interrupted; /* some slot is parked or a twin */
    unsigned strays;  /* dzfs_stray_slots() as it was before the current change */
    int failure;      /* the table could not be read back after an error: nothing more may change */
};

/* ---- table.c: the table in memory ---- */

/* Read and index the table, forgetting any unwritten change. */
int dzfs_table_load(dzfs_volume *volume);

/* Change one entry, in memory. */
void dzfs_table_set(dzfs_volume *volume, uint32_t slot, const struct entry *entry);

/* Make it a placeholder, or an end mark. */
void dzfs_table_reserve(dzfs_volume *volume, uint32_t slot);
void dzfs_table_clear(dzfs_volume *volume, uint32_t slot);

/* The slot that a caller's name leads to, live or deleted; or NO_SLOT. */
uint32_t dzfs_table_find(const dzfs_volume *volume, const char *name);

/* The name that leads to a live or deleted slot. */
void dzfs_table_name(const dzfs_volume *volume, uint32_t slot, char name[DZFS_TEXT_SIZE]);

/* An earlier live slot with the same name, or NO_SLOT. */
uint32_t dzfs_table_earlier(const dzfs_volume *volume, uint32_t slot);

/* Whether a live file other than the slot's own has data in the slot's block. */
bool dzfs_block_taken(const dzfs_volume *volume, uint32_t slot);

/* Whether the image has room for `size` bytes in the slot's block. */
bool dzfs_block_fits(const dzfs_volume *volume, uint32_t slot, size_t size);

/* Whether an entry's data lies wholly in the data area. */
bool dzfs_data_in_range(const dzfs_volume *volume, const struct entry *entry);

/* How many slots new files may use, and whether they may use this one now. */
uint32_t dzfs_slot_limit(const dzfs_volume *volume);
bool dzfs_slot_free(const dzfs_volume *volume, uint32_t slot);

/* The slot for a new file: the lowest that is free and where it covers no stray, or NO_SLOT. */
uint32_t dzfs_free_slot(const dzfs_volume *volume, size_t size);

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

static inline bool is_home(const dzfs_volume *volume, uint32_t slot)
{
    return volume->slots[slot].entry.first == home_sector(slot);
}

static inline bool same_table_sector(uint32_t a, uint32_t b)
{
    return a / ENTRIES_PER_SECTOR == b / ENTRIES_PER_SECTOR;
}

/* ---- order.c: getting changes to the device in a safe order ---- */

/* Data at any sector of the partition. A write fills its last sector with zeros. */
int dzfs_data_read(const dzfs_volume *volume, uint32_t sector, void *buffer, size_t size);
int dzfs_data_write(dzfs_volume *volume, uint32_t sector, const void *data, size_t size);

int dzfs_superblock_write(dzfs_volume *volume, const uint8_t sector[DZFS_SECTOR_SIZE]);

/* Write the table's changes. Everything so far reaches the medium before anything later. */
int dzfs_barrier(dzfs_volume *volume);

/* A barrier, if the medium may still show a name or some data that has been given up as in use. */
int dzfs_before_reuse(dzfs_volume *volume);

/* 0 if the volume may be changed. */
int dzfs_check_writable(const dzfs_volume *volume);

/* Start a change, once nothing can refuse it: finishes whatever a power cut interrupted. */
int dzfs_begin(dzfs_volume *volume);

/* End a change, as the open flags ask. After an error, go back to what the device holds. */
int dzfs_finish(dzfs_volume *volume, int error);

/* ---- steps.c: moves that leave every file whole wherever they stop ---- */

/* Get a slot that holds no file ready for an entry: dzOS must reach it, and no junk after it. */
int dzfs_claim(dzfs_volume *volume, uint32_t slot);

/* Store a new file in a free slot. */
int dzfs_create(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data);

/* A slot whose block can hold `size` bytes for a while, or NO_SLOT. */
uint32_t dzfs_spare_slot(const dzfs_volume *volume, size_t size);

/* Make a live slot `entry`, with its data in the block of slot `spare`. */
int dzfs_park(dzfs_volume *volume, uint32_t slot, uint32_t spare, struct entry entry,
              const void *data);

/* Make a live slot `entry`, with its data in its own block, which no file may be using. */
int dzfs_settle(dzfs_volume *volume, uint32_t slot, struct entry entry, const void *data);

/* As dzfs_settle(), with the data that the entry points to. */
int dzfs_bring_home(dzfs_volume *volume, uint32_t slot);

/*
 * Move live files that are at home into free slots, `from[i]` to `to[i]`, which ascend and are all
 * lower than any of `from`. Placeholders take their place.
 */
int dzfs_move_files(dzfs_volume *volume, const uint16_t *from, const uint16_t *to, size_t count);

/* Empty the placeholders at the end of the table whose blocks are no longer in use. */
int dzfs_trim(dzfs_volume *volume);

/* Forget the deleted files from slot `from` on. */
int dzfs_drop_deleted(dzfs_volume *volume, uint32_t from);

/* Bring parked files home and drop twins. */
int dzfs_recover(dzfs_volume *volume);

/* ---- stray.c: last sectors that dzOS's save put 256 sectors too low ---- */

#define STRAY_DISTANCE 256
#define FIRST_STRAY_SLOT 2
#define LAST_STRAY_SLOT 14 /* dzOS cannot write a later entry */
#define STRAY_STEP 4

static inline uint32_t last_sector(uint32_t slot)
{
    return home_sector(slot) + BLOCK_SECTORS - 1;
}

/* Whether the slot's last sector may have gone astray. */
static inline bool has_stray(const dzfs_volume *volume, uint32_t slot)
{
    return slot <= LAST_STRAY_SLOT && volume->strays >> slot & 1;
}

/* Whether `size` bytes in a slot's block would cover the stray sector of a live file above. */
static inline bool covers_stray(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    return has_stray(volume, slot + STRAY_STEP) && is_live(volume, slot + STRAY_STEP) &&
           sectors_for(size) == BLOCK_SECTORS;
}

/* Whether it surely has: the superblock was hit too, by this slot or by a run of them below it. */
bool dzfs_stray_is_sure(const dzfs_volume *volume, uint32_t slot);

/* Make `data`, the first `size` bytes in the slot's block, end with the stray sector instead. */
int dzfs_stray_read(const dzfs_volume *volume, uint32_t slot, uint8_t *data, size_t size);

/* Set bit n if slot n's last sector may have gone astray. */
int dzfs_stray_slots(const dzfs_volume *volume, unsigned *slots);

/* Clear unused old data that the current change has made look like a stray sector. */
int dzfs_stray_disarm(dzfs_volume *volume);

#endif
