#include "dzfs/volume/format.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/entry.h"
#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"

#include <errno.h>
#include <unistd.h>

uint32_t dzfs_capacity(uint64_t bytes, bool partitioned, unsigned flags)
{
    uint64_t sectors = bytes / DZFS_SECTOR_SIZE;
    if (partitioned && sectors > DZFS_PARTITION_SECTORS)
        sectors = DZFS_PARTITION_SECTORS;
    uint64_t blocks = sectors > DATA_START ? (sectors - DATA_START) / BLOCK_SECTORS : 0;
    uint32_t limit = flags & DZFS_OPEN_ALL_SLOTS ? DZFS_MAX_FILES : DZFS_VISIBLE_SLOTS;
    return blocks < limit ? (uint32_t)blocks : limit;
}

int dzfs_check_size(uint64_t bytes)
{
    bool valid = bytes >= DZFS_MIN_SIZE && bytes <= DZFS_MAX_SIZE && bytes % DZFS_SECTOR_SIZE == 0;
    return valid ? 0 : DZFS_E_SIZE;
}

int dzfs_check_format(const struct dzfs_format *format, uint64_t bytes)
{
    if (format->label && dzfs_check_label(format->label))
        return DZFS_E_LABEL;
    if (!dzfs_time_valid(format->created))
        return -EINVAL;
    if (bytes < DZFS_MIN_SIZE)
        return DZFS_E_SIZE;
    uint64_t before_last = format->partitions ? format->partitions - 1 : 0;
    bool fits = before_last * DZFS_PARTITION_SECTORS * DZFS_SECTOR_SIZE + DZFS_MIN_SIZE <= bytes;
    return fits && format->partitions <= DZFS_MAX_PARTITIONS ? 0 : DZFS_E_PARTITION;
}

/* A table that is already clear is left unwritten, and so stays sparse. */
static int clear_table(struct dzfs_device *device, unsigned partition)
{
    uint8_t table[TABLE_SECTORS * DZFS_SECTOR_SIZE];
    uint32_t start = (partition - 1) * DZFS_PARTITION_SECTORS + TABLE_START;
    int error = dzfs_device_read(device, start, TABLE_SECTORS, table);
    if (error || filled_with(table, sizeof table, 0))
        return error;
    memset(table, 0, sizeof table);
    return dzfs_device_write(device, start, TABLE_SECTORS, table);
}

int dzfs_format(struct dzfs_device *device, const struct dzfs_format *format)
{
    int error = dzfs_check_format(format, dzfs_device_bytes(device));
    for (unsigned partition = 1; !error && (partition == 1 || partition <= format->partitions);
         partition++)
        error = clear_table(device, partition);
    if (error)
        return error;
    uint8_t superblock[DZFS_SECTOR_SIZE];
    dzfs_superblock_make(superblock, format);
    return dzfs_device_write(device, 0, 1, superblock);
}

int dzfs_format_partition(struct dzfs_device *device, unsigned partition)
{
    uint8_t superblock[DZFS_SECTOR_SIZE];
    int error = dzfs_device_read(device, 0, 1, superblock);
    if (error)
        return error;
    if (!dzfs_is_superblock(superblock))
        return DZFS_E_NOT_DZFS;
    if (partition == 0 || partition > dzfs_superblock_partitions(superblock))
        return DZFS_E_PARTITION;
    return clear_table(device, partition);
}

int dzfs_mkfs(const char *path, uint64_t size, const char *label)
{
    struct dzfs_format format = {.label = label, .created = dzfs_time_now()};
    struct dzfs_device *device;
    int error = dzfs_check_size(size);
    if (error || (error = dzfs_check_format(&format, size)) ||
        (error = dzfs_device_create(path, size, &device)))
        return error;
    if ((error = dzfs_format(device, &format)) || (error = dzfs_device_sync(device)))
        unlink(path);
    dzfs_device_abandon(device);
    return error;
}
