#include "tools/drives/medium.h"

#include "dzfs/disk.h"

static int medium_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    return dzfs_device_read(((struct medium *)device)->top, sector, count, buffer);
}

static int medium_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                        const void *buffer)
{
    return dzfs_device_write(((struct medium *)device)->top, sector, count, buffer);
}

static const struct dzfs_device_ops ops = {.read = medium_read, .write = medium_write};

static void set_top(struct medium *medium, struct dzfs_device *top)
{
    medium->top = top;
    medium->device.ops = &ops;
    medium->device.sectors = top ? top->sectors : 0;
    if (top)
        medium->device.read_only = top->read_only;
}

static void remove_layers(struct medium *medium)
{
    dzfs_device_abandon(medium->partition_disk);
    dzfs_device_abandon(medium->overlay);
    medium->partition_disk = medium->overlay = NULL;
    set_top(medium, NULL);
}

/* Only the superblock says whether a card has the partition, so ask the library. */
static int open_partition(struct dzfs_device *card, unsigned number, struct dzfs_device **disk)
{
    dzfs_volume *volume;
    int error = dzfs_open_device(card, 0, number, &volume);
    if (error)
        return error;
    dzfs_close(volume);
    return dzfs_device_partition_disk(card, number, disk);
}

static int build_layers(struct medium *medium)
{
    remove_layers(medium);
    struct dzfs_device *top = dzfs_share_device(medium->share);
    int error = 0;
    if (medium->snapshot && !(error = dzfs_device_overlay(top, &medium->overlay)))
        top = medium->overlay;
    if (!error && medium->partition > 1 &&
        !(error = open_partition(top, medium->partition, &medium->partition_disk)))
        top = medium->partition_disk;
    if (!error)
        set_top(medium, top);
    return error;
}

int medium_open(struct medium *medium, const char *path, bool protected, bool snapshot,
                unsigned partition)
{
    *medium = (struct medium){.writable = !protected && !snapshot,
                              .snapshot = snapshot && !protected,
                              .partition = partition};
    unsigned flags = medium->writable ? DZFS_SHARE_WRITE | DZFS_SHARE_MAY_ONLY_READ : 0;
    int error = dzfs_share_open(path, flags, partition, &medium->share);
    return error ? error : build_layers(medium);
}

void medium_borrow(struct medium *medium, struct dzfs_device *device)
{
    *medium = (struct medium){0};
    set_top(medium, device);
}

int medium_lock(struct medium *medium, bool wait, enum dzfs_share_change *change)
{
    *change = DZFS_SHARE_SAME;
    if (!medium->share)
        return 0;
    int error = wait ? dzfs_share_lock(medium->share, medium->writable, change)
                     : dzfs_share_try_lock(medium->share, medium->writable, change);
    if (error || (*change < DZFS_SHARE_CHANGED && medium->top))
        return error;
    if (*change < DZFS_SHARE_CHANGED)
        *change = DZFS_SHARE_CHANGED;
    if ((error = build_layers(medium)))
        dzfs_share_unlock(medium->share);
    return error;
}

bool medium_is_locked(const struct medium *medium)
{
    return medium->share && dzfs_share_is_locked(medium->share);
}

void medium_close(struct medium *medium)
{
    remove_layers(medium);
    dzfs_share_close(medium->share);
    medium->share = NULL;
}
