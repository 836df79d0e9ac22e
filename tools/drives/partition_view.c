#include "tools/drives/partition_view.h"

#include "dzfs/disk.h"

#include <errno.h>
#include <stdlib.h>

struct view {
    struct dzfs_device device;
    struct dzfs_device *card, *window;
};

static int view_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    const struct view *view = (const struct view *)device;
    int error = dzfs_device_read(view->window, sector, count, buffer);
    return !error && sector == 0 ? dzfs_device_read(view->card, 0, 1, buffer) : error;
}

static int view_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer)
{
    return dzfs_device_write(((struct view *)device)->window, sector, count, buffer);
}

static void view_destroy(struct dzfs_device *device)
{
    dzfs_device_abandon(((struct view *)device)->window);
    free(device);
}

int partition_view_open(struct dzfs_device *card, unsigned number, struct dzfs_device **result)
{
    static const struct dzfs_device_ops ops = {
        .read = view_read, .write = view_write, .destroy = view_destroy};
    dzfs_volume *volume;
    int error = dzfs_open_device(card, 0, number, &volume);
    if (error)
        return error;
    dzfs_close(volume);

    struct view *view = calloc(1, sizeof *view);
    error = view ? dzfs_device_partition(card, number, &view->window) : -ENOMEM;
    if (error) {
        free(view);
        return error;
    }
    view->card = card;
    view->device = (struct dzfs_device){&ops, view->window->sectors, .read_only = card->read_only};
    *result = &view->device;
    return 0;
}
