#include "dzfs/device/file.h"

#include "dzfs/device/gzip.h"
#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* After this many sectors, writing out starts in the background, so the next sync is short. */
#define WRITE_BEHIND_SECTORS 4096

struct file {
    struct dzfs_locked_device base;
    uint64_t start; /* where sector 0 is, in bytes */
    bool dirty;
    uint32_t behind; /* sectors written since writing out last started */
    int sync_error;  /* sticks: the kernel reports lost writes only once */
};

static int file_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    const struct file *file = (struct file *)device;
    return dzfs_host_read(file->base.lock.fd, buffer, (size_t)count * DZFS_SECTOR_SIZE,
                          file->start + (uint64_t)sector * DZFS_SECTOR_SIZE);
}

static int file_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer)
{
    struct file *file = (struct file *)device;
    int fd = file->base.lock.fd;
    file->dirty = file->base.lock.written = true;
    int error = dzfs_host_write(fd, buffer, (size_t)count * DZFS_SECTOR_SIZE,
                                file->start + (uint64_t)sector * DZFS_SECTOR_SIZE);
    file->behind += count;
    if (!error && file->behind >= WRITE_BEHIND_SECTORS) {
        file->behind = 0;
        (void)sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE); /* sync reports failure */
    }
    return error;
}

static int file_sync(struct dzfs_device *device)
{
    struct file *file = (struct file *)device;
    if (file->dirty) {
        dzfs_lock_mark_syncing(&file->base.lock, true);
        if (fdatasync(file->base.lock.fd) != 0 && !file->sync_error)
            file->sync_error = -errno;
        dzfs_lock_mark_syncing(&file->base.lock, false);
        file->dirty = false;
        file->behind = 0;
    }
    return file->sync_error;
}

static int file_resize(struct dzfs_device *device, uint64_t bytes)
{
    struct file *file = (struct file *)device;
    file->dirty = file->base.lock.written = true;
    return ftruncate(file->base.lock.fd, (off_t)bytes) == 0 ? 0 : -errno;
}

static void file_destroy(struct dzfs_device *device)
{
    dzfs_lock_close(&((struct file *)device)->base.lock);
    free(device);
}

static int plain_device(const struct dzfs_location *location, const struct dzfs_lock *lock,
                        bool writable, struct dzfs_locked_device **device)
{
    static const struct dzfs_device_ops ops = {.read = file_read,
                                               .write = file_write,
                                               .sync = file_sync,
                                               .resize = file_resize,
                                               .destroy = file_destroy};
    static const struct dzfs_device_ops block_ops = {
        .read = file_read, .write = file_write, .sync = file_sync, .destroy = file_destroy};
    bool block = S_ISBLK(lock->status.st_mode) || location->loop;
    off_t end = lseek(lock->fd, 0, SEEK_END);
    if (end < 0)
        return -errno;
    uint64_t bytes = (uint64_t)end > location->start ? (uint64_t)end - location->start : 0;
    if (location->limit && bytes > location->limit)
        bytes = location->limit;
    struct file *file = malloc(sizeof *file);
    if (!file)
        return -ENOMEM;
    uint64_t sectors = bytes / DZFS_SECTOR_SIZE;
    *file = (struct file){
        .base = {.device = {.ops = block ? &block_ops : &ops,
                            .sectors = sectors > UINT32_MAX ? UINT32_MAX : (uint32_t)sectors,
                            .odd_bytes = (uint32_t)(bytes % DZFS_SECTOR_SIZE),
                            .read_only = !writable},
                 .lock = *lock},
        .start = location->start,
        .dirty = true, /* an earlier writer may not have synced */
    };
    *device = &file->base;
    return 0;
}

int dzfs_file_device(const struct dzfs_location *location, const struct dzfs_lock *lock,
                     bool writable, struct dzfs_locked_device **device)
{
    bool whole_file = S_ISREG(lock->status.st_mode) && !location->start && !location->limit;
    return whole_file && dzfs_is_gzip(lock->fd)
               ? dzfs_gzip_device(location->path, lock, writable, device)
               : plain_device(location, lock, writable, device);
}

int dzfs_device_open(const char *path, bool writable, struct dzfs_device **device)
{
    struct dzfs_location location;
    struct dzfs_lock lock;
    struct dzfs_locked_device *opened = NULL;
    int error = dzfs_location_find(path, writable, &location);
    if (!error)
        error = dzfs_lock_open(&location, writable, true, &lock);
    if (!error && (error = dzfs_file_device(&location, &lock, writable, &opened)))
        dzfs_lock_close(&lock);
    dzfs_location_free(&location);
    if (opened)
        *device = &opened->device;
    return error;
}

int dzfs_device_create(const char *path, uint64_t bytes, struct dzfs_device **device)
{
    struct dzfs_lock lock;
    int error = dzfs_lock_create(path, &lock);
    if (error)
        return error;

    const char *extension = strrchr(path, '.');
    struct dzfs_locked_device *created = NULL;
    error = extension && strcasecmp(extension, ".gz") == 0
                ? dzfs_gzip_device(path, &lock, true, &created)
                : plain_device(&(struct dzfs_location){0}, &lock, true, &created);
    if (!created) {
        unlink(path);
        dzfs_lock_close(&lock);
        return error;
    }
    if ((error = dzfs_device_resize(&created->device, bytes)) ||
        (error = dzfs_host_sync_folder(path))) {
        unlink(path);
        dzfs_device_abandon(&created->device);
        return error;
    }
    *device = &created->device;
    return 0;
}
