#include "dzfs/volume/open.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/format.h"
#include "dzfs/volume/load.h"
#include "dzfs/volume/undo.h"

#include <errno.h>
#include <stdlib.h>

#define KNOWN_FLAGS                                                             \
    (DZFS_OPEN_WRITE | DZFS_OPEN_ALL_SLOTS | DZFS_OPEN_LAZY | DZFS_OPEN_BATCH | \
     DZFS_OPEN_SALVAGE | DZFS_OPEN_FORMAT)

static int check_flags(unsigned flags)
{
    bool format_without_write = flags & DZFS_OPEN_FORMAT && !(flags & DZFS_OPEN_WRITE);
    return flags & ~(unsigned)KNOWN_FLAGS || format_without_write ? -EINVAL : 0;
}

static void free_volume(dzfs_volume *volume)
{
    dzfs_volume_unload(volume);
    if (volume->owns_image)
        dzfs_device_abandon(volume->image);
    free(volume->order);
    free(volume->undo);
    free(volume);
}

static int load_or_format(dzfs_volume *volume)
{
    int error = dzfs_volume_load(volume);
    if (error != DZFS_E_UNFORMATTED || !(volume->flags & DZFS_OPEN_FORMAT) || volume->partition > 1)
        return error;
    struct dzfs_format format = {.created = dzfs_time_now()};
    if ((error = dzfs_format(volume->image, &format)) || (error = dzfs_device_sync(volume->image)))
        return error;
    return dzfs_volume_load(volume);
}

int dzfs_open_device(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume)
{
    *volume = NULL;
    int error = check_flags(flags);
    if (error || (flags & DZFS_OPEN_WRITE && device->read_only))
        return error ? error : DZFS_E_READ_ONLY;
    dzfs_volume *opened = calloc(1, sizeof *opened);
    if (!opened)
        return -ENOMEM;
    opened->image = opened->device = device;
    opened->flags = flags;
    opened->partition = partition ? partition : 1;
    opened->order = dzfs_order_create();
    opened->undo = dzfs_undo_create();
    error = opened->order && opened->undo ? load_or_format(opened) : -ENOMEM;
    if (error)
        free_volume(opened);
    else
        *volume = opened;
    return error;
}

int dzfs_open_owning(struct dzfs_device *device, unsigned flags, unsigned partition,
                     dzfs_volume **volume)
{
    int error = dzfs_open_device(device, flags, partition, volume);
    if (*volume)
        (*volume)->owns_image = true;
    else
        dzfs_device_abandon(device);
    return error;
}

int dzfs_open(const char *path, unsigned flags, unsigned partition, dzfs_volume **volume)
{
    struct dzfs_device *device;
    *volume = NULL;
    int error = check_flags(flags);
    if (error || (error = dzfs_device_open(path, flags & DZFS_OPEN_WRITE, &device)))
        return error;
    return dzfs_open_owning(device, flags, partition, volume);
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
