/* Windows onto the partitions of a Mark I card. */
#include "dzfs/device/device.h"

#include <errno.h>
#include <stdlib.h>

struct window {
    struct dzfs_device device;
    struct dzfs_device *base;
    uint32_t start;
};

static int window_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    struct window *window = (struct window *)device;
    return dzfs_device_read(window->base, window->start + sector, count, buffer);
}

static int window_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                        const void *buffer)
{
    struct window *window = (struct window *)device;
    return dzfs_device_write(window->base, window->start + sector, count, buffer);
}

static int window_sync(struct dzfs_device *device)
{
    return dzfs_device_sync(((struct window *)device)->base);
}

static void window_destroy(struct dzfs_device *device)
{
    free(device);
}

static int open_window(struct dzfs_device *base, unsigned number, const struct dzfs_device_ops *ops,
                       struct dzfs_device **device)
{
    uint64_t start = (uint64_t)(number - 1) * DZFS_PARTITION_SECTORS;
    if (number == 0 || start >= base->sectors)
        return DZFS_E_PARTITION;
    struct window *window = malloc(sizeof *window);
    if (!window)
        return -ENOMEM;
    uint32_t left = base->sectors - (uint32_t)start;
    *window = (struct window){
        .device = {.ops = ops,
                   .sectors = left < DZFS_PARTITION_SECTORS ? left : DZFS_PARTITION_SECTORS,
                   .read_only = base->read_only,
                   .deferred = base->deferred},
        .base = base,
        .start = (uint32_t)start,
    };
    *device = &window->device;
    return 0;
}

int dzfs_device_partition(struct dzfs_device *base, unsigned number, struct dzfs_device **window)
{
    static const struct dzfs_device_ops ops = {
        .read = window_read, .write = window_write, .sync = window_sync, .destroy = window_destroy};
    return open_window(base, number, &ops, window);
}

static int disk_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    int error = window_read(device, sector, count, buffer);
    if (error || sector > 0)
        return error;
    return dzfs_device_read(((struct window *)device)->base, 0, 1, buffer);
}

int dzfs_device_partition_disk(struct dzfs_device *base, unsigned number, struct dzfs_device **disk)
{
    static const struct dzfs_device_ops ops = {
        .read = disk_read, .write = window_write, .sync = window_sync, .destroy = window_destroy};
    return open_window(base, number, &ops, disk);
}
