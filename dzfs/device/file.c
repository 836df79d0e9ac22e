/* Plain files and block devices, and the choice between them and gzip. */
#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* After this many sectors, writing out starts in the background, so the next sync is short. */
#define WRITE_BEHIND_SECTORS 4096

struct file {
    struct dzfs_device device;
    int fd;
    bool dirty;
    uint32_t behind; /* sectors written since writing out last started */
    int sync_error;  /* sticks: the kernel reports lost writes only once */
};

static int file_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    return dzfs_host_read(((struct file *)device)->fd, buffer, (size_t)count * DZFS_SECTOR_SIZE,
                          (uint64_t)sector * DZFS_SECTOR_SIZE);
}

static int file_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer)
{
    struct file *file = (struct file *)device;
    file->dirty = true;
    int error = dzfs_host_write(file->fd, buffer, (size_t)count * DZFS_SECTOR_SIZE,
                                (uint64_t)sector * DZFS_SECTOR_SIZE);
    file->behind += count;
    if (!error && file->behind >= WRITE_BEHIND_SECTORS) {
        file->behind = 0;
        (void)sync_file_range(file->fd, 0, 0, SYNC_FILE_RANGE_WRITE); /* sync reports failure */
    }
    return error;
}

static int file_sync(struct dzfs_device *device)
{
    struct file *file = (struct file *)device;
    if (file->dirty && !file->sync_error) {
        dzfs_host_mark_syncing(file->fd, true);
        file->sync_error = fdatasync(file->fd) == 0 ? 0 : -errno;
        dzfs_host_mark_syncing(file->fd, false);
        file->dirty = false;
        file->behind = 0;
    }
    return file->sync_error;
}

static int file_resize(struct dzfs_device *device, uint64_t bytes)
{
    struct file *file = (struct file *)device;
    file->dirty = true;
    return ftruncate(file->fd, (off_t)bytes) == 0 ? 0 : -errno;
}

static void file_destroy(struct dzfs_device *device)
{
    close(((struct file *)device)->fd);
    free(device);
}

/* Owns `fd` on success. */
static int file_device(int fd, bool writable, struct dzfs_device **device)
{
    static const struct dzfs_device_ops file_ops = {file_read, file_write, file_sync, file_resize,
                                                    file_destroy};
    static const struct dzfs_device_ops block_ops = {file_read, file_write, file_sync, NULL,
                                                     file_destroy};
    struct stat status;
    off_t bytes = lseek(fd, 0, SEEK_END);
    if (bytes < 0 || fstat(fd, &status) != 0)
        return -errno;
    struct file *file = malloc(sizeof *file);
    if (!file)
        return -ENOMEM;
    off_t sectors = bytes / DZFS_SECTOR_SIZE;
    *file = (struct file){
        .device = {.ops = S_ISBLK(status.st_mode) ? &block_ops : &file_ops,
                   .sectors = sectors > UINT32_MAX ? UINT32_MAX : (uint32_t)sectors,
                   .odd_bytes = (uint32_t)(bytes % DZFS_SECTOR_SIZE),
                   .read_only = !writable},
        .fd = fd,
        .dirty = true, /* an earlier writer may have been killed before it synced */
    };
    *device = &file->device;
    return 0;
}

static bool is_gzip(int fd)
{
    static const uint8_t magic[] = {0x1F, 0x8B, 0x08};
    uint8_t start[sizeof magic];
    struct stat status;
    return dzfs_host_read(fd, start, sizeof start, 0) == 0 &&
           memcmp(start, magic, sizeof magic) == 0 && fstat(fd, &status) == 0 &&
           S_ISREG(status.st_mode);
}

int dzfs_device_open(const char *path, bool writable, struct dzfs_device **device)
{
    int fd;
    int error = dzfs_host_open(path, writable, &fd);
    if (error)
        return error;
    error = is_gzip(fd) ? dzfs_gzip_device(path, fd, writable, device)
                        : file_device(fd, writable, device);
    if (error)
        close(fd);
    return error;
}

int dzfs_device_create(const char *path, uint64_t bytes, struct dzfs_device **device)
{
    int fd;
    int error = dzfs_host_create(path, &fd);
    if (error)
        return error;

    const char *extension = strrchr(path, '.');
    struct dzfs_device *created = NULL;
    error = extension && strcasecmp(extension, ".gz") == 0
                ? dzfs_gzip_device(path, fd, true, &created)
                : file_device(fd, true, &created);
    if (!created)
        close(fd);
    else if (!(error = dzfs_device_resize(created, bytes)))
        error = dzfs_host_sync_folder(path);

    if (error) {
        unlink(path);
        dzfs_device_abandon(created);
        return error;
    }
    *device = created;
    return 0;
}
