#include "tools/host/hostfile.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int hostfile_read(int fd, void *buffer, size_t room, size_t *size)
{
    for (*size = 0; *size < room;) {
        ssize_t got = read(fd, (char *)buffer + *size, room - *size);
        if (got == 0)
            break;
        if (got > 0)
            *size += (size_t)got;
        else if (errno != EINTR)
            return -errno;
    }
    return 0;
}

static int fill(int fd, const struct hostfile *file)
{
    for (size_t done = 0; done < file->size;) {
        ssize_t put = write(fd, (const char *)file->data + done, file->size - done);
        if (put > 0)
            done += (size_t)put;
        else if (put == 0 || errno != EINTR)
            return put == 0 ? -ENOSPC : -errno;
    }
    if (file->modified) {
        const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, {.tv_sec = *file->modified}};
        /* On a FAT card that another user mounted, files can be written but not dated. */
        if (futimens(fd, times) != 0 && errno != EPERM)
            return -errno;
    }
    return file->durable && fsync(fd) != 0 ? -errno : 0;
}

/* `old`, unless NULL, is the file that this one is to replace. */
static int create(int folder, const char *name, const struct hostfile *file, const struct stat *old)
{
    mode_t mode = old ? old->st_mode & 0777 : 0666;
    int fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (fd < 0)
        return -errno;
    if (old)
        (void)fchmod(fd, mode); /* undoes the umask, where the host keeps modes at all */
    int error = fill(fd, file);
    if (close(fd) != 0 && !error)
        error = -errno;
    if (error)
        unlinkat(folder, name, 0);
    return error;
}

int hostfile_write(int folder, const char *name, const struct hostfile *file, bool replace)
{
    int error = create(folder, name, file, NULL);
    if (error != -EEXIST || !replace)
        return error;
    char *temporary;
    if (asprintf(&temporary, "%s.dzfs-new-%ld", name, (long)getpid()) < 0)
        return -ENOMEM;
    struct stat old;
    bool regular = fstatat(folder, name, &old, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG(old.st_mode);
    error = create(folder, temporary, file, regular ? &old : NULL);
    if (!error && renameat(folder, temporary, folder, name) != 0) {
        error = -errno;
        unlinkat(folder, temporary, 0);
    }
    free(temporary);
    return error;
}

bool hostfile_confused(int folder, const char *a, const char *b)
{
    struct stat status;
    if (fstatat(folder, a, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
        fstatat(folder, b, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return false;
    /* Inode numbers would not tell: through FUSE, each spelling of a name gets its own. */
    struct dirent **entries;
    int count = scandirat(folder, ".", &entries, NULL, NULL), listed = 0;
    if (count < 0)
        return true;
    for (int i = 0; i < count; i++) {
        listed += strcmp(entries[i]->d_name, a) == 0 || strcmp(entries[i]->d_name, b) == 0;
        free(entries[i]);
    }
    free((void *)entries);
    return listed < 2;
}

bool hostfile_same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           (S_ISBLK(first.st_mode) || (S_ISREG(first.st_mode) && first.st_size > 0)) &&
           hostfile_same(&first, &second);
}
