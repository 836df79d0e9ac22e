/* Opening, closing and reading. */
#include "dzfs/volume/volume.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/foreign.h"
#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"

#include <errno.h>
#include <stdlib.h>

/* Without a superblock, one entry that agrees with its slot in every way shows a DZFS table. */
static bool table_survives(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < volume->end; slot++)
        if (is_home(volume, slot) && volume->slots[slot].entry.number == slot &&
            dzfs_entry_plausible(&volume->slots[slot].entry, slot))
            return true;
    return false;
}

/* DZFS_E_UNFORMATTED or DZFS_E_NOT_DZFS, for an image with no sign of DZFS. */
static int name_the_stranger(struct dzfs_device *image)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    for (uint32_t i = 0; i < DATA_START && i < image->sectors; i++) {
        int error = dzfs_device_read(image, i, 1, sector);
        if (error || !is_blank(sector, sizeof sector))
            return error ? error : DZFS_E_NOT_DZFS;
    }
    return dzfs_identify(image) ? DZFS_E_NOT_DZFS : DZFS_E_UNFORMATTED;
}

static int accept_without_superblock(const dzfs_volume *volume)
{
    if (!dzfs_superblock_has_constants(volume->superblock)) {
        if (!table_survives(volume))
            return name_the_stranger(volume->image);
        /* Another system may have formatted the disk since, without clearing our table. */
        if (!has_stray(volume, FIRST_STRAY_SLOT) && dzfs_identify(volume->image))
            return DZFS_E_NOT_DZFS;
    }
    bool readable = has_stray(volume, FIRST_STRAY_SLOT) && !(volume->flags & DZFS_OPEN_WRITE);
    return readable || volume->flags & DZFS_OPEN_SALVAGE ? 0 : DZFS_E_NO_SUPERBLOCK;
}

static int choose_partition(dzfs_volume *volume)
{
    unsigned declared =
        dzfs_is_superblock(volume->superblock) ? dzfs_superblock_partitions(volume->superblock) : 1;
    volume->partitions = 1;
    while (volume->partitions < declared &&
           volume->partitions * DZFS_PARTITION_SECTORS + DATA_START <= volume->image->sectors)
        volume->partitions++;
    if (volume->partition > volume->partitions)
        return DZFS_E_PARTITION;
    if (volume->partitions == 1)
        return 0;
    return dzfs_device_partition(volume->image, volume->partition, &volume->device);
}

static int load(dzfs_volume *volume)
{
    if (volume->image->sectors == 0)
        return volume->image->odd_bytes ? DZFS_E_NOT_DZFS : DZFS_E_UNFORMATTED;
    int error = dzfs_device_read(volume->image, 0, 1, volume->superblock);
    if (error)
        return error;
    bool formatted = dzfs_is_superblock(volume->superblock);
    if (volume->image->sectors < DATA_START)
        return formatted ? DZFS_E_TRUNCATED : name_the_stranger(volume->image);

    if ((error = choose_partition(volume)) || (error = dzfs_table_load(volume)) ||
        (error = dzfs_stray_slots(volume, &volume->strays)))
        return error;
    if (!formatted)
        return accept_without_superblock(volume);
    /* No ROM clears the table of a later partition. */
    bool junk = volume->partition > 1 && volume->end > 0 && !table_survives(volume);
    return junk ? DZFS_E_UNFORMATTED : 0;
}

static void free_volume(dzfs_volume *volume)
{
    if (volume->device != volume->image)
        dzfs_device_abandon(volume->device);
    if (volume->owns_image)
        dzfs_device_abandon(volume->image);
    free(volume);
}

int dzfs_open_device(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume)
{
    if (flags & DZFS_OPEN_WRITE && device->read_only)
        return DZFS_E_READ_ONLY;
    dzfs_volume *opened = calloc(1, sizeof *opened);
    if (!opened)
        return -ENOMEM;
    opened->image = opened->device = device;
    opened->flags = flags;
    opened->partition = partition ? partition : 1;
    opened->unsynced = true; /* whoever wrote last may not have synced */
    int error = load(opened);
    if (error) {
        free_volume(opened);
        return error;
    }
    *volume = opened;
    return 0;
}

int dzfs_open_path(const char *path, unsigned flags, unsigned partition, dzfs_volume **volume)
{
    struct dzfs_device *device;
    int error = dzfs_device_open(path, flags & DZFS_OPEN_WRITE, &device);
    if (error)
        return error;
    error = dzfs_open_device(device, flags, partition, volume);
    if (error)
        dzfs_device_abandon(device);
    else
        (*volume)->owns_image = true;
    return error;
}

int dzfs_open(const char *path, unsigned flags, unsigned partition, dzfs_volume **volume)
{
    const unsigned known = DZFS_OPEN_WRITE | DZFS_OPEN_ALL_SLOTS | DZFS_OPEN_LAZY | DZFS_OPEN_BATCH;
    *volume = NULL;
    return flags & ~known ? -EINVAL : dzfs_open_path(path, flags, partition, volume);
}

int dzfs_close(dzfs_volume *volume)
{
    if (!volume)
        return 0;
    int error = dzfs_sync(volume);
    free_volume(volume);
    return error;
}

struct dzfs_device *dzfs_volume_device(const dzfs_volume *volume)
{
    return volume->image;
}

void dzfs_get_info(const dzfs_volume *volume, struct dzfs_info *info)
{
    *info = (struct dzfs_info){
        .size = dzfs_device_bytes(volume->image),
        .partitions = volume->partitions,
        .slots = dzfs_slot_limit(volume),
    };
    if (dzfs_is_superblock(volume->superblock))
        dzfs_superblock_describe(volume->superblock, info);
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        info->files += is_live(volume, slot);
        info->deleted += volume->slots[slot].state == SLOT_DELETED;
        info->free_slots += slot < info->slots && dzfs_slot_free(volume, slot);
    }
}

static void describe(const dzfs_volume *volume, uint32_t slot, struct dzfs_stat *stat)
{
    const struct entry *entry = &volume->slots[slot].entry;
    *stat = (struct dzfs_stat){
        .deleted = !is_live(volume, slot),
        .unreachable = slot > volume->end || slot >= DZFS_VISIBLE_SLOTS,
        .slot = slot,
        .size = entry->size,
        .meta = dzfs_entry_meta(entry),
    };
    dzfs_table_name(volume, slot, stat->name);
    memcpy(stat->stored_name, entry->name, DZFS_NAME_MAX);
}

bool dzfs_next(const dzfs_volume *volume, uint32_t *cursor, struct dzfs_stat *stat)
{
    while (*cursor < TABLE_SLOTS && !is_named(volume, *cursor))
        ++*cursor;
    if (*cursor >= TABLE_SLOTS)
        return false;
    describe(volume, (*cursor)++, stat);
    return true;
}

int dzfs_lookup(const dzfs_volume *volume, const char *name, struct dzfs_stat *stat)
{
    uint32_t slot = dzfs_table_find(volume, name);
    if (slot == NO_SLOT)
        return DZFS_E_NOT_FOUND;
    describe(volume, slot, stat);
    return 0;
}

int dzfs_read(dzfs_volume *volume, uint32_t slot, void *buffer, size_t size)
{
    if (slot >= TABLE_SLOTS || !is_named(volume, slot))
        return DZFS_E_NOT_FOUND;
    const struct entry *entry = &volume->slots[slot].entry;
    if (size > entry->size)
        return -EINVAL;
    if (size > 0 && entry->first < DATA_START)
        return DZFS_E_DAMAGED;
    int error = dzfs_data_read(volume, entry->first, buffer, size);
    if (!error && dzfs_stray_is_sure(volume, slot))
        error = dzfs_stray_read(volume, slot, buffer, size);
    return error;
}
