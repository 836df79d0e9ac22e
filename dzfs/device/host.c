#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

int dzfs_host_read(int fd, void *buffer, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(fd, (char *)buffer + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return DZFS_E_PAST_END;
        if (got < 0 && errno != EINTR)
            return -errno;
        if (got > 0)
            done += (size_t)got;
    }
    return 0;
}

int dzfs_host_write(int fd, const void *buffer, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t put = pwrite(fd, (const char *)buffer + done, size - done, (off_t)(offset + done));
        if (put == 0)
            return -ENOSPC;
        if (put < 0 && errno != EINTR)
            return -errno;
        if (put > 0)
            done += (size_t)put;
    }
    return 0;
}

/* An access control list is one of these. Some are not ours to set, so failures are passed over. */
static void copy_extended_attributes(int from, int to)
{
    char names[XATTR_LIST_MAX], value[XATTR_SIZE_MAX];
    ssize_t length = flistxattr(from, names, sizeof names);
    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        ssize_t size = fgetxattr(from, names + at, value, sizeof value);
        if (size >= 0)
            (void)fsetxattr(to, names + at, value, (size_t)size, 0);
    }
}

int dzfs_host_copy_access(int from, int to)
{
    struct stat old;
    if (fstat(from, &old) != 0)
        return -errno;
    copy_extended_attributes(from, to);
    /* Only root may give a file away, but a group's members may give it that group. */
    if (fchown(to, old.st_uid, old.st_gid) != 0 && fchown(to, (uid_t)-1, old.st_gid) != 0 &&
        errno != EPERM && errno != EINVAL)
        return -errno;
    /* FAT keeps neither owners nor modes. */
    return fchmod(to, old.st_mode & 0777) == 0 || errno == EPERM ? 0 : -errno;
}

int dzfs_host_open_folder(const char *path, int flags)
{
    char *copy = strdup(path);
    int fd = copy ? open(dirname(copy), flags | O_CLOEXEC, 0600) : -1;
    int error = fd < 0 ? -errno : 0;
    free(copy);
    return error ? error : fd;
}

int dzfs_host_sync_folder(const char *path)
{
    int fd = dzfs_host_open_folder(path, O_RDONLY | O_DIRECTORY);
    /* A folder may be writable but not readable, and some file systems cannot sync one. */
    if (fd < 0)
        return fd == -EACCES ? 0 : fd;
    int error = fsync(fd) == 0 || errno == EINVAL ? 0 : -errno;
    close(fd);
    return error;
}

int64_t dzfs_host_nanoseconds(struct timespec time)
{
    /* A file's time can be anything, and must not overflow. */
    const int64_t limit = INT64_MAX / 2 / DZFS_SECOND;
    int64_t seconds = time.tv_sec > limit ? limit : time.tv_sec < 0 ? 0 : time.tv_sec;
    return seconds * DZFS_SECOND + time.tv_nsec;
}

int64_t dzfs_host_now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return dzfs_host_nanoseconds(time);
}

void dzfs_host_sleep(int64_t nanoseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = (long)nanoseconds}, NULL);
}

bool dzfs_host_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool dzfs_host_same_version(const struct stat *a, const struct stat *b)
{
    return dzfs_host_same_file(a, b) && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}
