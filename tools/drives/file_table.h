/* A disk's superblock and table as they were at one moment, and the files that they show. */
#ifndef TOOLS_DRIVES_FILE_TABLE_H
#define TOOLS_DRIVES_FILE_TABLE_H

#include "dzfs/device/device.h"
#include "dzfs/layout/entry.h"

struct file_table {
    uint8_t sectors[DATA_START][DZFS_SECTOR_SIZE];
    /* The library's view, which tells files from junk. file_table_list() fills it in. */
    bool live[TABLE_SLOTS];
    char names[TABLE_SLOTS][DZFS_TEXT_SIZE];
};

/* Reads the sectors alone. Those that the disk lacks are zero. */
int file_table_read(struct file_table *table, struct dzfs_device *disk);

/* Reads the sectors and lists the files. Fails as dzfs_open() does, with no files listed. */
int file_table_list(struct file_table *table, struct dzfs_device *disk);

struct entry file_table_entry(const struct file_table *table, uint32_t slot);

/* The slot of the listed file that has bytes in this sector, or TABLE_SLOTS. */
uint32_t file_table_owner(const struct file_table *table, uint32_t sector);

/* Entry `index` of one sector of a table. */
struct entry entry_in_sector(const uint8_t sector[DZFS_SECTOR_SIZE], uint32_t index);

/* Whether dzOS would take it for a file that is not deleted. */
bool entry_is_file(const struct entry *entry);

/* Whether both describe the same bytes, as they do across a rename or a delete. */
bool entry_has_same_data(const struct entry *a, const struct entry *b);

static inline bool is_table_sector(uint32_t sector)
{
    return sector >= TABLE_START && sector < DATA_START;
}

static inline bool is_data_sector(uint32_t sector)
{
    return sector >= DATA_START && block_of(sector) < TABLE_SLOTS;
}

static inline uint32_t table_sector_of(uint32_t slot)
{
    return TABLE_START + slot / ENTRIES_PER_SECTOR;
}

static inline uint32_t first_slot_in(uint32_t table_sector)
{
    return (table_sector - TABLE_START) * ENTRIES_PER_SECTOR;
}

#endif
