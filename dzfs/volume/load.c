#include "dzfs/volume/load.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/foreign.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

/* Without a superblock, one entry that agrees with its slot in every way shows a DZFS table. */
static bool table_survives(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < volume->end; slot++)
        if (is_home(volume, slot) && volume->slots[slot].entry.number == slot &&
            dzfs_entry_plausible(&volume->slots[slot].entry, slot))
            return true;
    return false;
}

/* A partition's table may be damaged too, so there one entry that is nearly right will do. */
static bool has_real_entry(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < volume->end; slot++) {
        const struct entry *entry = &volume->slots[slot].entry;
        bool agrees = is_home(volume, slot) || entry->sectors == sector_count_for(entry->size);
        if (agrees && dzfs_entry_plausible(entry, slot))
            return true;
    }
    return false;
}

/* DZFS_E_UNFORMATTED or DZFS_E_NOT_DZFS, for an image with no sign of DZFS. */
static int explain_not_dzfs(struct dzfs_device *image)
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
            return explain_not_dzfs(volume->image);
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
        return formatted ? DZFS_E_TRUNCATED : explain_not_dzfs(volume->image);

    if ((error = choose_partition(volume)) || (error = dzfs_table_load(volume)) ||
        (error = dzfs_stray_load(volume)))
        return error;
    if (!formatted)
        return accept_without_superblock(volume);
    /* No ROM formats a later partition, so its table may hold any old bytes. */
    bool junk = volume->partition > 1 && volume->end > 0 && !has_real_entry(volume);
    return junk ? DZFS_E_UNFORMATTED : 0;
}

void dzfs_volume_unload(dzfs_volume *volume)
{
    if (volume->device != volume->image)
        dzfs_device_abandon(volume->device);
    volume->device = volume->image;
}

int dzfs_volume_load(dzfs_volume *volume)
{
    dzfs_volume_unload(volume);
    volume->failure = load(volume);
    if (volume->failure) {
        dzfs_table_forget(volume);
        volume->strays = (struct strays){0};
    }
    return volume->failure;
}
