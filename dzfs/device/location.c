#include "dzfs/device/location.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/loop.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include <zlib.h>

#define SYSFS_SECTOR 512

/* Reads a block device's attribute from sysfs, without its newline. */
static bool read_attribute(dev_t device, const char *name, char text[PATH_MAX])
{
    snprintf(text, PATH_MAX, "/sys/dev/block/%u:%u/%s", major(device), minor(device), name);
    int fd = open(text, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    ssize_t size = read(fd, text, PATH_MAX);
    close(fd);
    if (size > 0)
        text[size - 1] = '\0';
    return size > 0;
}

static uint64_t read_number(dev_t device, const char *name)
{
    char text[PATH_MAX];
    return read_attribute(device, name, text) ? strtoull(text, NULL, 10) : 0;
}

static bool read_loop_status(const char *path, struct loop_info64 *info)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool known = ioctl(fd, LOOP_GET_STATUS64, info) == 0;
    close(fd);
    return known;
}

/* Whether `path` is a loop device, or a partition of one, whose file we can use in its place. */
static bool find_backing_file(const char *path, bool writable, char file[PATH_MAX],
                              struct dzfs_location *location)
{
    struct stat device, backing;
    struct loop_info64 info = {0};
    if (stat(path, &device) != 0 || !S_ISBLK(device.st_mode))
        return false;
    bool whole = read_attribute(device.st_rdev, "loop/backing_file", file);
    if (!whole && !read_attribute(device.st_rdev, "../loop/backing_file", file))
        return false;
    /* In another mount namespace, that name may lead to some other file. */
    if (!read_loop_status(path, &info) || stat(file, &backing) != 0 || !S_ISREG(backing.st_mode) ||
        backing.st_ino != info.lo_inode)
        return false;
    if (faccessat(AT_FDCWD, file, writable ? R_OK | W_OK : R_OK, AT_EACCESS) != 0 ||
        (writable && read_number(device.st_rdev, "ro")))
        return false;
    location->start = info.lo_offset + read_number(device.st_rdev, "start") * SYSFS_SECTOR;
    location->limit =
        whole ? info.lo_sizelimit : read_number(device.st_rdev, "size") * SYSFS_SECTOR;
    return true;
}

void dzfs_location_set_tag(struct dzfs_location *location)
{
    char real[PATH_MAX];
    if (realpath(location->path, real))
        location->tag = (uint32_t)crc32(0, (const Bytef *)real, (uInt)strlen(real));
}

bool dzfs_location_follow_folder(struct dzfs_location *location, int folder)
{
    char link[sizeof "/proc/self/fd/-2147483648"], now_at[PATH_MAX], *path;
    snprintf(link, sizeof link, "/proc/self/fd/%d", folder);
    ssize_t length = readlink(link, now_at, sizeof now_at);
    if (length <= 0 ||
        asprintf(&path, "%.*s/%s", (int)length, now_at, basename(location->path)) < 0)
        return false;
    if (access(path, F_OK) != 0) {
        free(path);
        return false;
    }
    free(location->path);
    location->path = path;
    return true;
}

int dzfs_location_find(const char *path, bool writable, struct dzfs_location *location)
{
    *location = (struct dzfs_location){0};
    char file[PATH_MAX];
    bool loop = find_backing_file(path, writable, file, location);
    location->path = strdup(loop ? file : path);
    if (!location->path || (loop && !(location->loop = strdup(path))))
        return -ENOMEM;
    dzfs_location_set_tag(location);
    return 0;
}

void dzfs_location_free(struct dzfs_location *location)
{
    free(location->path);
    free(location->loop);
    *location = (struct dzfs_location){0};
}
