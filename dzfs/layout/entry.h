/* The disk's geometry, and one entry of its table. dzfs(5) describes both. */
#ifndef DZFS_LAYOUT_ENTRY_H
#define DZFS_LAYOUT_ENTRY_H

#include "dzfs/layout/limits.h"
#include "dzfs/layout/stamp.h"

enum {
    ENTRY_SIZE = 32,
    ENTRIES_PER_SECTOR = DZFS_SECTOR_SIZE / ENTRY_SIZE,
    TABLE_START = 1,
    TABLE_SECTORS = 64,
    TABLE_SLOTS = TABLE_SECTORS * ENTRIES_PER_SECTOR,
    DATA_START = DZFS_HEAD_SECTORS,
    BLOCK_SECTORS = 64,
    ADDRESSABLE_SECTORS = 65536, /* dzOS's sector numbers have 16 bits */
};

/* Every byte of an entry, so that decoding and encoding it changes nothing. */
struct entry {
    uint8_t name[DZFS_NAME_MAX];
    uint8_t flags; /* the type in the high four bits, the attributes in the low */
    struct stamp created, modified;
    uint16_t size;
    uint8_t sectors;
    uint16_t number, first, load;
};

/* The first sector of a slot's own block. */
static inline uint32_t home_sector(uint32_t slot)
{
    return DATA_START + slot * BLOCK_SECTORS;
}

/* The block that holds a sector of the data area. */
static inline uint32_t block_of(uint32_t sector)
{
    return (sector - DATA_START) / BLOCK_SECTORS;
}

static inline bool same_table_sector(uint32_t a, uint32_t b)
{
    return a / ENTRIES_PER_SECTOR == b / ENTRIES_PER_SECTOR;
}

static inline uint32_t sectors_for(size_t size)
{
    return (uint32_t)((size + DZFS_SECTOR_SIZE - 1) / DZFS_SECTOR_SIZE);
}

/* What the sector count should be. It is never 0, which dzOS takes for 256. */
static inline uint8_t sector_count_for(size_t size)
{
    return size ? (uint8_t)sectors_for(size) : 1;
}

void dzfs_entry_decode(const uint8_t bytes[ENTRY_SIZE], struct entry *entry);
void dzfs_entry_encode(const struct entry *entry, uint8_t bytes[ENTRY_SIZE]);

/* Set the fields that follow from the slot and the size, and pad the name with spaces. */
void dzfs_entry_place(struct entry *entry, uint32_t slot);

struct dzfs_meta dzfs_entry_meta(const struct entry *entry);

/* 0, or -EINVAL if a field is out of range or reserved space is not zero. */
int dzfs_check_meta(const struct dzfs_meta *meta);

/* Apply checked `meta`. A time with year 0 leaves the entry's alone. */
void dzfs_entry_set_meta(struct entry *entry, const struct dzfs_meta *meta);

/* A deleted entry with no name, size or date. It keeps dzOS from saving into the slot's block. */
struct entry dzfs_entry_placeholder(uint32_t slot);
bool dzfs_entry_is_placeholder(const struct entry *entry);

/* Whether these bytes look like a real entry for this slot, and not like random ones. */
bool dzfs_entry_plausible(const struct entry *entry, uint32_t slot);

/* Whether something other than an entry has been written over it, so that no field is of use. */
bool dzfs_entry_garbled(const struct entry *entry, uint32_t slot);

/* Whether two entries say the same of a file, apart from where it is. */
bool dzfs_entry_same_file(const struct entry *a, const struct entry *b);

#endif
