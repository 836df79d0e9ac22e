/* Every write goes through here, which tracks what must reach the medium before what. */
#include "dzfs/volume/volume.h"

#include <string.h>

int dzfs_data_read(const dzfs_volume *volume, uint32_t sector, void *buffer, size_t size)
{
    uint32_t whole = (uint32_t)(size / DZFS_SECTOR_SIZE);
    size_t rest = size % DZFS_SECTOR_SIZE;
    int error = whole ? dzfs_device_read(volume->device, sector, whole, buffer) : 0;
    if (error || rest == 0)
        return error;
    uint8_t last[DZFS_SECTOR_SIZE];
    error = dzfs_device_read(volume->device, sector + whole, 1, last);
    if (!error)
        memcpy((uint8_t *)buffer + size - rest, last, rest);
    return error;
}

int dzfs_data_write(dzfs_volume *volume, uint32_t sector, const void *data, size_t size)
{
    uint32_t whole = (uint32_t)(size / DZFS_SECTOR_SIZE);
    size_t rest = size % DZFS_SECTOR_SIZE;
    volume->unsynced = true;
    int error = dzfs_device_write(volume->device, sector, whole, data);
    if (error || rest == 0)
        return error;
    uint8_t last[DZFS_SECTOR_SIZE] = {0};
    memcpy(last, (const uint8_t *)data + size - rest, rest);
    return dzfs_device_write(volume->device, sector + whole, 1, last);
}

int dzfs_superblock_write(dzfs_volume *volume, const uint8_t sector[DZFS_SECTOR_SIZE])
{
    volume->unsynced = true;
    int error = dzfs_device_write(volume->image, 0, 1, sector);
    if (!error)
        memcpy(volume->superblock, sector, DZFS_SECTOR_SIZE);
    return error;
}

static int wait_for_medium(dzfs_volume *volume)
{
    /* A deferred device stores all its writes at once, so their order cannot matter. */
    int error =
        volume->unsynced && !volume->device->deferred ? dzfs_device_sync(volume->device) : 0;
    volume->unsynced = error != 0;
    return error;
}

static int write_table_sector(dzfs_volume *volume, uint32_t index)
{
    uint8_t sector[ENTRIES_PER_SECTOR][ENTRY_SIZE];
    for (uint32_t i = 0; i < ENTRIES_PER_SECTOR; i++)
        dzfs_entry_encode(&volume->slots[index * ENTRIES_PER_SECTOR + i].entry, sector[i]);
    return dzfs_data_write(volume, TABLE_START + index, sector, sizeof sector);
}

static int write_table(dzfs_volume *volume)
{
    int error = volume->data_first ? wait_for_medium(volume) : 0;
    volume->data_first = false;
    for (uint32_t index = 0; volume->dirty && !error; index++) {
        if (volume->dirty >> index & 1)
            error = write_table_sector(volume, index);
        volume->dirty &= ~(UINT64_C(1) << index);
    }
    return error;
}

int dzfs_barrier(dzfs_volume *volume)
{
    int error = write_table(volume);
    if (error || (error = wait_for_medium(volume)))
        return error;
    for (uint32_t slot = 0; volume->has_fresh && slot < TABLE_SLOTS; slot++)
        volume->slots[slot].fresh = false;
    volume->has_fresh = volume->released = false;
    return 0;
}

int dzfs_before_reuse(dzfs_volume *volume)
{
    return volume->released ? dzfs_barrier(volume) : 0;
}

int dzfs_check_writable(const dzfs_volume *volume)
{
    if (!(volume->flags & DZFS_OPEN_WRITE))
        return DZFS_E_READ_ONLY;
    return volume->failure;
}

int dzfs_begin(dzfs_volume *volume)
{
    return volume->interrupted ? dzfs_recover(volume) : 0;
}

void dzfs_discard(dzfs_volume *volume)
{
    volume->failure = dzfs_table_load(volume);
    volume->released = volume->unsynced = true;
}

static int fall_back(dzfs_volume *volume, int error)
{
    dzfs_discard(volume);
    return error;
}

int dzfs_sync(dzfs_volume *volume)
{
    if (!(volume->flags & DZFS_OPEN_WRITE) || volume->failure)
        return volume->failure;
    int error = dzfs_barrier(volume);
    if (!error && volume->device->deferred)
        error = dzfs_device_sync(volume->device);
    return error ? fall_back(volume, error) : 0;
}

int dzfs_finish(dzfs_volume *volume, int error)
{
    if (error || (error = dzfs_stray_disarm(volume)))
        return fall_back(volume, error);
    if (volume->flags & DZFS_OPEN_BATCH)
        return 0;
    if (!(volume->flags & DZFS_OPEN_LAZY))
        return dzfs_sync(volume);
    error = write_table(volume);
    return error ? fall_back(volume, error) : 0;
}
