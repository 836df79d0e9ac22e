#include "tools/host/outfile.h"

#include "dzfs/device/host.h"
#include "dzfs/disk.h"
#include "dzfs/layout/foreign.h"
#include "tools/formats/cardfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <zlib.h>

/* Short enough to be a name on DZFS, and plain enough for FAT. */
#define TEMPORARY_NAME ".dzfs.XXXXXX"

/* What the path leads to, and so how it is written. */
struct target {
    enum {
        NEW_FILE,
        OLD_FILE,
        STREAM,
        STANDARD_OUTPUT
    } kind;
    char path[PATH_MAX]; /* of an old file, after any links */
    struct stat status;
};

static const char *failure(int error)
{
    return error ? strerror(-error) : NULL;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcasecmp(strchr(text, '\0') - strlen(end), end) == 0;
}

/* The path of `name` in the same folder as `path`. False if it would be too long. */
static bool beside(char result[PATH_MAX], const char *path, const char *name)
{
    size_t length = (size_t)(basename(path) - path);
    if (length + strlen(name) >= PATH_MAX)
        return false;
    stpcpy(mempcpy(result, path, length), name);
    return true;
}

/* Deciding */

/*
 * Whether these first sectors are a DZFS disk's, even with a damaged superblock, or another kind's.
 */
static bool starts_a_disk(const uint8_t *head, uint32_t sectors)
{
    struct dzfs_device *device;
    if (dzfs_device_memory(sectors, &device))
        return true;
    dzfs_volume *volume = NULL;
    bool is_disk = dzfs_device_write(device, 0, sectors, head) || dzfs_is_superblock(head) ||
                   dzfs_open_device(device, 0, 1, &volume) == DZFS_E_NO_SUPERBLOCK;
    const char *contents = dzfs_identify(device);
    dzfs_close(volume);
    dzfs_device_abandon(device);
    return is_disk || (contents && !strstr(contents, "archive"));
}

/*
 * Any disk is larger than a Z80's memory, so a dump that starts with a superblock is not one. The
 * file is read without a lock, since this process may be the one that holds it.
 */
static bool is_disk_image(const char *path)
{
    uint8_t head[DZFS_MIN_SIZE];
    gzFile file = gzopen(path, "rbe"); /* which reads a plain file too */
    if (!file)
        return ends_with(path, ".img");
    bool large = gzread(file, head, sizeof head) == (int)sizeof head;
    gzclose(file);
    return large && (ends_with(path, ".img") || ends_with(path, ".img.gz") ||
                     starts_a_disk(head, sizeof head / DZFS_SECTOR_SIZE));
}

static const char *check_old_file(const struct outfile *file, const struct target *target)
{
    bool holds_data = S_ISREG(target->status.st_mode) && target->status.st_size > 0;
    if (holds_data && file->extension && !ends_with(file->path, file->extension)) {
        static char cause[80];
        (void)snprintf(cause, sizeof cause,
                       "exists and is not a %s file; remove it or choose another name",
                       file->extension);
        return cause;
    }
    if (holds_data && is_disk_image(target->path))
        return "is a disk image, which this would destroy; remove it or choose another name";
    if (target->kind == STANDARD_OUTPUT)
        return NULL;
    if (!file->is_card_list && strcasecmp(basename(target->path), CARD_FILE) == 0)
        return "is a card's list of images; remove it or choose another name";
    if (file->existing == OUTFILE_KEEP)
        return "the file already exists; use -f to replace it";
    return file->existing == OUTFILE_REPLACE && access(target->path, W_OK) != 0 ? failure(-errno)
                                                                                : NULL;
}

/* /dev/stdout and the like lead to a file when the output is redirected. */
static bool is_standard_output(const struct stat *status)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && dzfs_host_same_file(status, &output);
}

static const char *examine(const struct outfile *file, struct target *target)
{
    target->kind = NEW_FILE;
    if (lstat(file->path, &target->status) != 0)
        return NULL; /* whatever is wrong with the path, creating the file will report */
    (void)snprintf(target->path, sizeof target->path, "%s", file->path);
    struct stat linked;
    if (S_ISLNK(target->status.st_mode) && !file->untrusted_name &&
        stat(file->path, &linked) == 0) {
        target->status = linked;
        if (!realpath(file->path, target->path))
            (void)snprintf(target->path, sizeof target->path, "%s", file->path);
    }

    mode_t mode = target->status.st_mode;
    if (S_ISDIR(mode))
        return "a folder is in the way; write somewhere else";
    if (!file->untrusted_name && (S_ISCHR(mode) || S_ISFIFO(mode))) {
        target->kind = STREAM;
        return NULL;
    }
    /* A link that leads nowhere yet: opening it creates the file that it names. */
    if (S_ISLNK(mode) && !file->untrusted_name && file->existing == OUTFILE_REPLACE) {
        target->kind = STREAM;
        return NULL;
    }
    if (!S_ISREG(mode) && !S_ISLNK(mode))
        return "a device, pipe or socket is in the way; write somewhere else";
    target->kind =
        !file->untrusted_name && is_standard_output(&target->status) ? STANDARD_OUTPUT : OLD_FILE;
    return check_old_file(file, target);
}

const char *outfile_check(const struct outfile *file)
{
    struct target target;
    return examine(file, &target);
}

/* Writing */

struct contents {
    const uint8_t *data;
    size_t size;
    const time_t *modified;
    bool durable;
};

static int fill(int fd, const struct contents *contents)
{
    for (size_t done = 0; done < contents->size;) {
        ssize_t count = write(fd, contents->data + done, contents->size - done);
        if (count <= 0)
            return count == 0 ? -ENOSPC : -errno;
        done += (size_t)count;
    }
    if (contents->modified) {
        /* exfat-fuse ignores the call unless it is given both times. */
        const struct timespec time = {.tv_sec = *contents->modified}, times[] = {time, time};
        /* Some file systems keep no times, and on another user's FAT card we may not set them. */
        if (futimens(fd, times) != 0 && errno != EPERM && errno != ENOSYS && errno != ENOTSUP)
            return -errno;
    }
    return contents->durable && fsync(fd) != 0 ? -errno : 0;
}

static int fill_and_close(int fd, const struct contents *contents)
{
    int error = fill(fd, contents);
    return close(fd) != 0 && !error ? -errno : error;
}

static int overwrite(const char *path, const struct contents *contents)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return fd < 0 ? -errno : fill_and_close(fd, contents);
}

/* exFAT, for one, answers a name that it cannot hold with "No such file or directory". */
static const char *creation_failure(const char *path, int error)
{
    char folder[PATH_MAX];
    if ((error == -ENOENT || error == -EINVAL || error == -EILSEQ) && *basename(path) &&
        beside(folder, path, ".") && access(folder, F_OK) == 0)
        return "the file system here does not allow this name; choose another";
    return failure(error);
}

static const char *create(const char *path, const struct contents *contents)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0)
        return creation_failure(path, -errno);
    int error = fill_and_close(fd, contents);
    if (error)
        unlink(path);
    return failure(error);
}

static mode_t mode_for(const struct stat *old)
{
    if (S_ISREG(old->st_mode))
        return old->st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int replace_by_rename(const struct target *target, const struct contents *contents)
{
    char temporary[PATH_MAX];
    if (!beside(temporary, target->path, TEMPORARY_NAME))
        return -ENAMETOOLONG;
    int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0)
        return -errno;
    (void)fchmod(fd, mode_for(&target->status)); /* FAT keeps no modes */
    int error = fill_and_close(fd, contents);
    if (!error && rename(temporary, target->path) != 0)
        error = -errno;
    if (error)
        unlink(temporary);
    return error;
}

static int replace(const struct target *target, const struct contents *contents)
{
    int error = replace_by_rename(target, contents);
    /* In a folder that is not ours, or on a bind mount, a file can only be written where it is. */
    bool fixed = error == -EACCES || error == -EPERM || error == -EBUSY || error == -EROFS ||
                 error == -ENOSYS || error == -ENOTSUP;
    return fixed && S_ISREG(target->status.st_mode) ? overwrite(target->path, contents) : error;
}

const char *outfile_write(const struct outfile *file, const void *data, size_t size)
{
    struct target target;
    const char *fault = examine(file, &target);
    if (fault)
        return fault;
    if (target.kind == STANDARD_OUTPUT)
        return fwrite(data, 1, size, stdout) == size ? NULL : failure(-errno);
    if (target.kind == STREAM) {
        fflush(stdout);
        return failure(overwrite(file->path, &(struct contents){.data = data, .size = size}));
    }

    /* The files are small, so a signal can wait until this one is whole or gone. */
    const struct contents contents = {data, size, file->modified, file->durable};
    sigset_t all, usual;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    fault = target.kind == NEW_FILE ? create(file->path, &contents)
                                    : failure(replace(&target, &contents));
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return fault;
}

const char *outfile_open(const struct outfile *file, FILE **stream)
{
    const char *fault = outfile_check(file);
    *stream = fault ? NULL : fopen(file->path, "wbe");
    return fault || *stream ? fault : creation_failure(file->path, -errno);
}
