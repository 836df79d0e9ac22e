#include "dzfs/device/replace.h"

#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

struct replacement {
    const char *path;
    int old_fd;
    const struct stat *expected;
    int (*fill)(void *context, int fd);
    void *context;
};

int dzfs_replace_check(const char *path)
{
    struct statx status;
    if (statx(AT_FDCWD, path, 0, 0, &status) == 0 && status.stx_attributes & STATX_ATTR_MOUNT_ROOT)
        return DZFS_E_GZIP_PLACE;
    char *real = realpath(path, NULL);
    int folder = real ? dzfs_host_open_folder(real, O_PATH) : -errno;
    free(real);
    if (folder < 0)
        return folder;
    bool writable = faccessat(folder, ".", W_OK, AT_EACCESS) == 0;
    close(folder);
    return writable ? 0 : DZFS_E_GZIP_PLACE;
}

static int fill_file(const struct replacement *job, int fd)
{
    int error = flock(fd, LOCK_EX) == 0 ? dzfs_host_copy_access(job->old_fd, fd) : -errno;
    if (!error)
        error = job->fill(job->context, fd);
    return error || fsync(fd) == 0 ? error : -errno;
}

static int rename_into_place(const struct replacement *job, const char *temporary)
{
    struct stat present;
    if (stat(job->path, &present) != 0)
        return errno == ENOENT ? DZFS_E_REPLACED : -errno;
    if (!dzfs_host_same_version(&present, job->expected))
        return DZFS_E_REPLACED;
    if (rename(temporary, job->path) == 0)
        return 0;
    return errno == EBUSY ? DZFS_E_GZIP_PLACE : -errno;
}

/* Gives a file that has no name the name `temporary`, whose XXXXXX mkostemp() has just chosen. */
static bool name_file(int fd, const char *temporary)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", fd);
    return unlink(temporary) == 0 &&
           linkat(AT_FDCWD, self, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) == 0;
}

/* `filled` is the finished file, still with no name, or -1. It is closed unless it is `*new_fd`. */
static int publish(const struct replacement *job, int filled, char *temporary, int *new_fd)
{
    int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd >= 0 && filled >= 0) {
        close(fd);
        fd = name_file(filled, temporary)
                 ? filled
                 : open(temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    }
    int error = fd < 0 ? -errno : fd == filled ? 0 : fill_file(job, fd);
    if (filled >= 0 && fd != filled)
        close(filled);
    if (!error)
        error = rename_into_place(job, temporary);
    if (error && fd >= 0) {
        unlink(temporary);
        close(fd);
    }
    *new_fd = fd;
    return error;
}

/*
 * Where the host allows, the slow part is done in a file with no name, which vanishes if we are
 * killed. For as long as a temporary name exists, signals wait.
 */
int dzfs_replace_file(const char *path, int old_fd, const struct stat *expected,
                      int (*fill)(void *context, int fd), void *context, int *new_fd)
{
    const struct replacement job = {path, old_fd, expected, fill, context};
    int filled = dzfs_host_open_folder(path, O_TMPFILE | O_RDWR);
    int error = filled >= 0 ? fill_file(&job, filled) : 0;
    char *temporary = NULL;
    if (error || asprintf(&temporary, "%s.XXXXXX", path) < 0) {
        if (filled >= 0)
            close(filled);
        return error ? error : -ENOMEM;
    }
    sigset_t all, usual;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    error = publish(&job, filled >= 0 ? filled : -1, temporary, new_fd);
    sigprocmask(SIG_SETMASK, &usual, NULL);
    free(temporary);
    return error;
}
