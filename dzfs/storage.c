/* Volumes on storage that the caller supplies: its own sector callbacks, or a block of memory. */
#include "dzfs/layout/bytes.h"
#include "dzfs/volume/open.h"

#include <errno.h>
#include <stdlib.h>

struct callback_device {
    struct dzfs_device device;
    struct dzfs_device_ops ops;
    struct dzfs_storage storage;
};

static const struct dzfs_storage *storage_of(const struct dzfs_device *device)
{
    return &((const struct callback_device *)device)->storage;
}

/* A callback that breaks its contract with a positive result has still failed. */
static int as_error(int result)
{
    return result > 0 ? -EIO : result;
}

static int callback_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    const struct dzfs_storage *storage = storage_of(device);
    return as_error(storage->read(storage->context, sector, count, buffer));
}

static int callback_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                          const void *buffer)
{
    const struct dzfs_storage *storage = storage_of(device);
    return as_error(storage->write(storage->context, sector, count, buffer));
}

static int callback_sync(struct dzfs_device *device)
{
    const struct dzfs_storage *storage = storage_of(device);
    return storage->sync ? as_error(storage->sync(storage->context)) : 0;
}

static int callback_resize(struct dzfs_device *device, uint64_t bytes)
{
    const struct dzfs_storage *storage = storage_of(device);
    return as_error(storage->resize(storage->context, (uint32_t)(bytes / DZFS_SECTOR_SIZE)));
}

static void callback_destroy(struct dzfs_device *device)
{
    free(device);
}

int dzfs_open_storage(const struct dzfs_storage *storage, unsigned flags, unsigned partition,
                      dzfs_volume **volume)
{
    *volume = NULL;
    if (!storage->read ||
        !filled_with((const uint8_t *)storage->reserved, sizeof storage->reserved, 0))
        return -EINVAL;
    struct callback_device *state = malloc(sizeof *state);
    if (!state)
        return -ENOMEM;
    *state = (struct callback_device){
        .device = {.ops = &state->ops, .sectors = storage->sectors, .read_only = !storage->write},
        .ops = {.read = callback_read,
                .write = callback_write,
                .sync = callback_sync,
                .resize = storage->resize ? callback_resize : NULL,
                .destroy = callback_destroy},
        .storage = *storage,
    };
    return dzfs_open_owning(&state->device, flags, partition, volume);
}

static int memory_read(void *bytes, uint32_t sector, uint32_t count, void *buffer)
{
    memcpy(buffer, (const uint8_t *)bytes + (size_t)sector * DZFS_SECTOR_SIZE,
           (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

static int memory_write(void *bytes, uint32_t sector, uint32_t count, const void *buffer)
{
    memcpy((uint8_t *)bytes + (size_t)sector * DZFS_SECTOR_SIZE, buffer,
           (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

int dzfs_open_memory(void *bytes, size_t size, unsigned flags, unsigned partition,
                     dzfs_volume **volume)
{
    uint64_t sectors = size / DZFS_SECTOR_SIZE;
    struct dzfs_storage storage = {.context = bytes,
                                   .sectors = sectors < UINT32_MAX ? (uint32_t)sectors : UINT32_MAX,
                                   .read = memory_read,
                                   .write = memory_write};
    *volume = NULL;
    return bytes ? dzfs_open_storage(&storage, flags, partition, volume) : -EINVAL;
}
