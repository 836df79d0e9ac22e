#include "dzfs/volume/barrier.h"

#include <stdlib.h>
#include <string.h>

struct write_order {
    uint64_t dirty;  /* table sectors that are newer in memory, a bit each */
    bool data_first; /* they point to data that must reach the medium before them */

    /* What has happened since the last barrier: */
    bool unsynced;            /* something was written */
    bool released;            /* a name or some data was given up */
    bool created;             /* a file was created ... */
    bool is_new[TABLE_SLOTS]; /* ... in these slots */
};

struct write_order *dzfs_order_create(void)
{
    return calloc(1, sizeof(struct write_order));
}

void dzfs_order_reset(dzfs_volume *volume)
{
    struct write_order *order = volume->order;
    *order = (struct write_order){0};
    order->unsynced = true;
    order->released = true;
    order->created = true;
}

static uint64_t sector_bit(uint32_t slot)
{
    return UINT64_C(1) << slot / ENTRIES_PER_SECTOR;
}

void dzfs_order_entry_changed(dzfs_volume *volume, uint32_t slot, const struct slot *old)
{
    struct write_order *order = volume->order;
    const struct entry *now = &volume->slots[slot].entry;
    order->dirty |= sector_bit(slot);
    bool was_live = old->state == SLOT_LIVE;
    if (was_live && memcmp(now->name, old->entry.name, DZFS_NAME_MAX) != 0)
        order->released = true; /* its name, and its block too if it was deleted */
    if (was_live && now->size < old->entry.size)
        order->released = true; /* the end of its data */
    if (old->state == SLOT_DELETED && volume->slots[slot].state == SLOT_PLACEHOLDER)
        order->released = true; /* data that could have been undeleted */
}

void dzfs_order_file_created(dzfs_volume *volume, uint32_t slot)
{
    volume->order->created = true;
    volume->order->is_new[slot] = true;
}

bool dzfs_order_table_dirty(const dzfs_volume *volume)
{
    return volume->order->dirty != 0;
}

bool dzfs_order_sector_dirty(const dzfs_volume *volume, uint32_t slot)
{
    return volume->order->dirty & sector_bit(slot);
}

bool dzfs_order_is_new(const dzfs_volume *volume, uint32_t slot)
{
    return volume->order->is_new[slot];
}

int dzfs_write_data(dzfs_volume *volume, uint32_t sector, const void *data, size_t size)
{
    uint8_t whole[DZFS_FILE_MAX];
    size_t rest = size % DZFS_SECTOR_SIZE;
    if (rest) {
        memcpy(whole, data, size);
        memset(whole + size, 0, DZFS_SECTOR_SIZE - rest);
    }
    volume->order->unsynced = true;
    return dzfs_device_write(volume->device, sector, sectors_for(size), rest ? whole : data);
}

int dzfs_write_superblock(dzfs_volume *volume, const uint8_t sector[DZFS_SECTOR_SIZE])
{
    volume->order->unsynced = true;
    int error = dzfs_device_write(volume->image, 0, 1, sector);
    if (!error)
        memcpy(volume->superblock, sector, DZFS_SECTOR_SIZE);
    return error;
}

int dzfs_write_length(dzfs_volume *volume, uint64_t bytes)
{
    volume->order->unsynced = true;
    return dzfs_device_resize(volume->image, bytes);
}

static int wait_for_medium(dzfs_volume *volume)
{
    /* A deferred device stores all its writes at once, so their order cannot matter. */
    bool needed = volume->order->unsynced && !volume->image->deferred;
    int error = needed ? dzfs_device_sync(volume->image) : 0;
    if (!error)
        volume->order->unsynced = false;
    /* Once a file's sync has failed, all later ones report that too, even if they work. */
    return volume->undoing ? 0 : error;
}

static int write_table_sector(dzfs_volume *volume, uint32_t index)
{
    uint8_t sector[ENTRIES_PER_SECTOR][ENTRY_SIZE];
    for (uint32_t i = 0; i < ENTRIES_PER_SECTOR; i++)
        dzfs_entry_encode(&volume->slots[index * ENTRIES_PER_SECTOR + i].entry, sector[i]);
    return dzfs_write_data(volume, TABLE_START + index, sector, sizeof sector);
}

int dzfs_write_table(dzfs_volume *volume)
{
    struct write_order *order = volume->order;
    int error = order->data_first ? wait_for_medium(volume) : 0;
    order->data_first = false;
    for (uint32_t index = 0; order->dirty && !error; index++) {
        if (order->dirty >> index & 1)
            error = write_table_sector(volume, index);
        order->dirty &= ~(UINT64_C(1) << index);
    }
    return error;
}

int dzfs_barrier(dzfs_volume *volume)
{
    int error = dzfs_write_table(volume);
    if (error || (error = wait_for_medium(volume)))
        return error;
    /* If the sync failed during an undo, nothing is known to be on the medium. */
    if (!volume->order->unsynced)
        *volume->order = (struct write_order){0};
    return 0;
}

int dzfs_barrier_before_reuse(dzfs_volume *volume)
{
    return volume->order->released ? dzfs_barrier(volume) : 0;
}

int dzfs_barrier_after_new_files(dzfs_volume *volume)
{
    return volume->order->created ? dzfs_barrier(volume) : 0;
}

void dzfs_barrier_before_table(dzfs_volume *volume)
{
    volume->order->data_first = true;
}
