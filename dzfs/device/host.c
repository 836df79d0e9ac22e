#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

/*
 * umount returns before the mount's daemon has let go, so a busy image gets a short wait. Time
 * that the holder spends syncing does not count towards it.
 */
#define POLL_MS 5
#define PATIENCE_MS 2000
#define LONGEST_WAIT_MS 60000
#define SYNCING_BYTE INT32_MAX /* the byte whose record lock says "syncing" */

static struct flock syncing_lock(short type)
{
    return (struct flock){
        .l_type = type, .l_whence = SEEK_SET, .l_start = SYNCING_BYTE, .l_len = 1};
}

void dzfs_host_mark_syncing(int fd, bool on)
{
    struct flock lock = syncing_lock(on ? F_WRLCK : F_UNLCK);
    (void)fcntl(fd, F_OFD_SETLK, &lock); /* only a courtesy */
}

static bool holder_is_syncing(int fd)
{
    struct flock lock = syncing_lock(F_RDLCK);
    return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK &&
           lock.l_start == SYNCING_BYTE;
}

static int lock(int fd, const char *path, bool writable)
{
    if (flock(fd, (writable ? LOCK_EX : LOCK_SH) | LOCK_NB) != 0)
        return errno == EWOULDBLOCK ? DZFS_E_BUSY : -errno;

    /* Writing a gzip image back replaces the file, which leaves this lock on the old one. */
    struct stat held, named;
    if (fstat(fd, &held) != 0 || stat(path, &named) != 0)
        return -errno;
    return held.st_dev == named.st_dev && held.st_ino == named.st_ino ? 0 : DZFS_E_BUSY;
}

static int try_open(const char *path, bool writable, int *fd, bool *syncing)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return -errno;
    if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
        return S_ISDIR(status.st_mode) ? -EISDIR : DZFS_E_NOT_IMAGE;

    /* On a block device, O_EXCL fails if the kernel has it mounted. */
    int exclusive = writable && S_ISBLK(status.st_mode) ? O_EXCL : 0;
    *fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | exclusive);
    if (*fd < 0)
        return errno == EBUSY ? DZFS_E_BUSY : -errno;
    int error = lock(*fd, path, writable);
    if (error) {
        *syncing = holder_is_syncing(*fd);
        close(*fd);
    }
    return error;
}

int dzfs_host_open(const char *path, bool writable, int *fd)
{
    int patience = PATIENCE_MS;
    for (int waited = 0; waited < LONGEST_WAIT_MS && patience > 0; waited += POLL_MS) {
        bool syncing = false;
        int error = try_open(path, writable, fd, &syncing);
        if (error != DZFS_E_BUSY)
            return error;
        if (!syncing)
            patience -= POLL_MS;
        nanosleep(&(struct timespec){.tv_nsec = POLL_MS * 1000000L}, NULL);
    }
    return DZFS_E_BUSY;
}

int dzfs_host_create(const char *path, int *fd)
{
    *fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (*fd < 0)
        return -errno;
    int error = lock(*fd, path, true);
    if (error)
        close(*fd);
    return error;
}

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

int dzfs_host_sync_folder(const char *path)
{
    char *copy = strdup(path);
    if (!copy)
        return -ENOMEM;
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    /* A folder may be writable but not readable, and some file systems cannot sync one. */
    if (fd < 0)
        return errno == EACCES ? 0 : -errno;
    int error = fsync(fd) == 0 || errno == EINVAL ? 0 : -errno;
    close(fd);
    return error;
}
