#include "tools/verify/disk_copy.h"

#include "dzfs/disk.h"
#include "dzfs/layout/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CHUNK_SECTORS = 128
};

/*
 * A full disk is ten times the memory that the rest of a check takes, so it goes in a nameless
 * file.
 */
struct scratch_file {
    struct dzfs_device device;
    int fd;
};

static int transferred(ssize_t result, uint32_t count)
{
    return result == (ssize_t)count * DZFS_SECTOR_SIZE ? 0 : result < 0 ? -errno : -EIO;
}

static int scratch_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    return transferred(pread(((struct scratch_file *)device)->fd, buffer,
                             (size_t)count * DZFS_SECTOR_SIZE, (off_t)sector * DZFS_SECTOR_SIZE),
                       count);
}

static int scratch_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                         const void *buffer)
{
    return transferred(pwrite(((struct scratch_file *)device)->fd, buffer,
                              (size_t)count * DZFS_SECTOR_SIZE, (off_t)sector * DZFS_SECTOR_SIZE),
                       count);
}

static void scratch_destroy(struct dzfs_device *device)
{
    close(((struct scratch_file *)device)->fd);
    free(device);
}

static int create_scratch_file(uint32_t sectors, struct dzfs_device **device)
{
    static const struct dzfs_device_ops ops = {
        .read = scratch_read, .write = scratch_write, .destroy = scratch_destroy};
    struct scratch_file *file = malloc(sizeof *file);
    if (!file)
        return -ENOMEM;
    const char *folder = getenv("TMPDIR");
    *file = (struct scratch_file){
        .device = {.ops = &ops, .sectors = sectors},
        .fd = open(folder ? folder : "/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600),
    };
    *device = &file->device;
    return file->fd >= 0 && ftruncate(file->fd, (off_t)sectors * DZFS_SECTOR_SIZE) == 0 ? 0
                                                                                        : -errno;
}

/* The copy starts as zeros, so those are left out. */
static int copy_sectors(struct dzfs_device *from, struct dzfs_device *to, uint32_t start,
                        uint32_t count)
{
    uint8_t chunk[CHUNK_SECTORS * DZFS_SECTOR_SIZE];
    int error = 0;
    for (uint32_t done = 0, step; done < count && !error; done += step) {
        step = count - done < CHUNK_SECTORS ? count - done : CHUNK_SECTORS;
        error = dzfs_device_read(from, start + done, step, chunk);
        if (!error && !filled_with(chunk, (size_t)step * DZFS_SECTOR_SIZE, 0))
            error = dzfs_device_write(to, start + done, step, chunk);
    }
    return error;
}

/*
 * A partition that does not open still has its table copied, so that the copy fails the same way.
 */
static int copy_partition(struct dzfs_device *image, struct dzfs_device *copy, unsigned partition)
{
    dzfs_volume *volume;
    int error = dzfs_open_device(image, DZFS_OPEN_SALVAGE, partition, &volume);
    if (error && (partition == 1 || error != DZFS_E_UNFORMATTED))
        return error;
    uint32_t count = error ? DZFS_HEAD_SECTORS : dzfs_sectors_in_use(volume);
    dzfs_close(volume);
    return copy_sectors(image, copy, (partition - 1) * DZFS_PARTITION_SECTORS, count);
}

static int copy_into(int (*create)(uint32_t, struct dzfs_device **), struct dzfs_device *image,
                     struct dzfs_device **copy)
{
    /* No partition reaches further, however large the card is. */
    const uint32_t most = DZFS_MAX_SIZE / DZFS_SECTOR_SIZE;
    *copy = NULL;
    int error = create(image->sectors < most ? image->sectors : most, copy);
    for (unsigned partition = 1; !error; partition++)
        error = copy_partition(image, *copy, partition);
    if (error == DZFS_E_PARTITION) {
        (*copy)->read_only = true;
        return 0;
    }
    dzfs_device_abandon(*copy);
    *copy = NULL;
    return error;
}

int disk_copy_make(const char *path, struct dzfs_device **copy)
{
    struct dzfs_device *image;
    int error = dzfs_device_open(path, false, &image);
    if (error)
        return error;
    /* The temporary folder may be missing or full. An error of the image's own just recurs. */
    if ((error = copy_into(create_scratch_file, image, copy)))
        error = copy_into(dzfs_device_memory, image, copy);
    dzfs_device_abandon(image);
    return error;
}
