/* The checked entry points, and the back end for memory. */
#include "dzfs/device/device.h"

#include "dzfs/layout/bytes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool in_range(const struct dzfs_device *device, uint32_t sector, uint32_t count)
{
    return (uint64_t)sector + count <= device->sectors;
}

int dzfs_device_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    if (!in_range(device, sector, count))
        return DZFS_E_PAST_END;
    return count ? device->ops->read(device, sector, count, buffer) : 0;
}

int dzfs_device_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer)
{
    if (device->read_only)
        return DZFS_E_READ_ONLY;
    if (!in_range(device, sector, count))
        return DZFS_E_PAST_END;
    return count ? device->ops->write(device, sector, count, buffer) : 0;
}

int dzfs_device_sync(struct dzfs_device *device)
{
    return device->ops->sync && !device->read_only ? device->ops->sync(device) : 0;
}

int dzfs_device_revert(struct dzfs_device *device)
{
    return device->ops->revert ? device->ops->revert(device) : 0;
}

int dzfs_device_resize(struct dzfs_device *device, uint64_t bytes)
{
    if (device->read_only)
        return DZFS_E_READ_ONLY;
    if (!device->ops->resize)
        return DZFS_E_FIXED_SIZE;
    if (bytes / DZFS_SECTOR_SIZE > UINT32_MAX)
        return DZFS_E_SIZE;
    int error = device->ops->resize(device, bytes);
    if (error)
        return error;
    device->sectors = (uint32_t)(bytes / DZFS_SECTOR_SIZE);
    device->odd_bytes = (uint32_t)(bytes % DZFS_SECTOR_SIZE);
    return 0;
}

uint64_t dzfs_device_bytes(const struct dzfs_device *device)
{
    return (uint64_t)device->sectors * DZFS_SECTOR_SIZE + device->odd_bytes;
}

int dzfs_device_is_zero(struct dzfs_device *device, uint64_t limit, bool *zero)
{
    uint8_t chunk[128][DZFS_SECTOR_SIZE];
    uint64_t sectors = limit / DZFS_SECTOR_SIZE;
    uint32_t end = sectors < device->sectors ? (uint32_t)sectors : device->sectors;
    /* Odd bytes cannot be read. After at least a sector of zeros, they are taken for more. */
    *zero = end > 0 || device->odd_bytes == 0;
    for (uint32_t at = 0, count; at < end && *zero; at += count) {
        count = end - at < 128 ? end - at : 128;
        int error = dzfs_device_read(device, at, count, chunk);
        if (error)
            return error;
        *zero = filled_with((const uint8_t *)chunk, (size_t)count * DZFS_SECTOR_SIZE, 0);
    }
    return 0;
}

void dzfs_device_abandon(struct dzfs_device *device)
{
    if (device && device->ops->destroy)
        device->ops->destroy(device);
}

int dzfs_device_close(struct dzfs_device *device)
{
    int error = device ? dzfs_device_sync(device) : 0;
    dzfs_device_abandon(device);
    return error;
}

static void free_device(struct dzfs_device *device)
{
    free(device);
}

struct memory {
    struct dzfs_device device;
    uint8_t sectors[][DZFS_SECTOR_SIZE];
};

static int memory_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    memcpy(buffer, ((struct memory *)device)->sectors + sector, (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

static int memory_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                        const void *buffer)
{
    memcpy(((struct memory *)device)->sectors + sector, buffer, (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

int dzfs_device_memory(uint32_t sectors, struct dzfs_device **device)
{
    static const struct dzfs_device_ops ops = {
        .read = memory_read, .write = memory_write, .destroy = free_device};

    /* calloc checks the multiplication; the extra sector holds the header. */
    struct memory *memory = calloc((size_t)sectors + 1, DZFS_SECTOR_SIZE);
    if (!memory)
        return -ENOMEM;
    memory->device = (struct dzfs_device){.ops = &ops, .sectors = sectors};
    *device = &memory->device;
    return 0;
}
