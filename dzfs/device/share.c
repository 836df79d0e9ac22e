#include "dzfs/device/share.h"

#include "dzfs/device/file.h"
#include "dzfs/device/host.h"
#include "dzfs/device/replace.h"
#include "dzfs/device/version.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TURN (20 * DZFS_MILLISECOND)        /* how long a lock is kept though others wait */
#define ASK_INTERVAL (2 * DZFS_MILLISECOND) /* how often we then look for them */
#define GIVE_WAY (30 * DZFS_MILLISECOND)    /* how long they get to take it first */
#define LOOK_LIFETIME DZFS_MILLISECOND      /* a write looks again if the last look is older */
#define COPY_PAUSE (50 * DZFS_MILLISECOND)  /* a copy that rests this long is taken to be done */
#define LONGEST_COPY (2 * DZFS_SECOND)
#define TIME_SLACK (DZFS_MILLISECOND / 100) /* signing can set a time back by this much */
#define GZIP_TRAILER 8 /* its CRC and size: a sample that stands for all the contents */

struct dzfs_share {
    struct dzfs_device device;
    struct dzfs_location location;
    unsigned partition;
    int folder;  /* the image's, which may be renamed; or -1 */
    bool pinned; /* the path goes through `folder`, since a mount hides its name */

    struct dzfs_locked_device *image;
    struct dzfs_version version; /* of the file, when `image` was last known to match it */
    bool locked, exclusive;
    bool outdated; /* `image` must be opened afresh */
    enum dzfs_share_change unreported;
    int64_t looked_at, next_ask;
};

static void note_change(struct dzfs_share *share, enum dzfs_share_change change)
{
    if (change > share->unreported)
        share->unreported = change;
    if (change >= DZFS_SHARE_CHANGED)
        share->outdated = true;
}

static void copy_shape(struct dzfs_share *share)
{
    share->device.sectors = share->image->device.sectors;
    share->device.odd_bytes = share->image->device.odd_bytes;
    share->device.deferred = share->image->device.deferred;
}

/* ---- Looking for changes ---- */

static void set_status(struct dzfs_share *share, const struct stat *status, int64_t when)
{
    share->image->lock.status = *status;
    dzfs_version_set_status(&share->version, status, when);
    if (S_ISREG(status->st_mode) && dzfs_lock_is_signed(&share->image->lock, status))
        share->version.trusted = true;
}

static int remember(struct dzfs_share *share, const struct stat *status, int64_t when)
{
    const struct dzfs_locked_device *image = share->image;
    uint64_t first = share->location.start +
                     (uint64_t)(share->partition - 1) * DZFS_PARTITION_SECTORS * DZFS_SECTOR_SIZE;
    uint64_t end = share->location.start + dzfs_device_bytes(&image->device);
    if (image->device.deferred) {
        end = (uint64_t)status->st_size;
        first = end > GZIP_TRAILER ? end - GZIP_TRAILER : 0;
    }
    copy_shape(share);
    set_status(share, status, when);
    return dzfs_version_set_sample(&share->version, image->lock.fd, first, end);
}

/* After a sync or a resize of our own. */
static int remember_own_change(struct dzfs_share *share)
{
    struct stat status;
    int error = fstat(share->image->lock.fd, &status) == 0 ? remember(share, &status, 0) : -errno;
    if (error)
        note_change(share, DZFS_SHARE_CHANGED);
    return error;
}

/*
 * Whether the file, which has `status` now, still holds the table that we remember. `continuous`
 * says that it has been locked all the while.
 */
static bool has_same_table(struct dzfs_share *share, int fd, const struct stat *status,
                           int64_t when, bool continuous)
{
    struct dzfs_version *version = &share->version;
    bool same_status = dzfs_version_has_status(version, status);
    if (same_status && version->trusted)
        return true;
    if (!dzfs_host_same_file(&version->status, status) ||
        status->st_size != version->status.st_size || !dzfs_version_has_sample(version, fd))
        return false;
    set_status(share, status, when);
    /*
     * If we have held the lock throughout, an unseen change to the data is unlikely. So report that
     * possibility only once, when the file's times can be trusted again.
     */
    if (!same_status || !continuous || version->trusted)
        note_change(share, DZFS_SHARE_DATA);
    return true;
}

/* Looks at an image that we have locked, which only a program that takes no lock can change. */
static bool is_undisturbed(struct dzfs_share *share)
{
    struct stat status;
    int64_t when = dzfs_host_now(CLOCK_REALTIME);
    if (!share->outdated && (stat(share->location.path, &status) != 0 ||
                             !has_same_table(share, share->image->lock.fd, &status, when, true)))
        note_change(share, DZFS_SHARE_REPLACED);
    share->looked_at = dzfs_host_now(CLOCK_MONOTONIC);
    return !share->outdated;
}

/* ---- The device ---- */

static int share_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    return dzfs_device_read(&((struct dzfs_share *)device)->image->device, sector, count, buffer);
}

static int check_before_writing(struct dzfs_share *share)
{
    if (!share->locked || !share->exclusive)
        return -ENOLCK;
    bool recent = dzfs_host_now(CLOCK_MONOTONIC) - share->looked_at < LOOK_LIFETIME;
    return (recent && !share->outdated) || is_undisturbed(share) ? 0 : DZFS_E_REPLACED;
}

/* Our write has moved the file's times. It counts only if the path still leads to that file. */
static int check_after_writing(struct dzfs_share *share)
{
    const struct stat *known = &share->version.status;
    struct stat status;
    if (stat(share->location.path, &status) != 0 || !dzfs_host_same_file(known, &status) ||
        status.st_size != known->st_size) {
        note_change(share, DZFS_SHARE_REPLACED);
        return DZFS_E_REPLACED;
    }
    set_status(share, &status, 0);
    return 0;
}

static int share_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                       const void *buffer)
{
    struct dzfs_share *share = (struct dzfs_share *)device;
    int error = check_before_writing(share);
    if (error)
        return error;
    error = dzfs_device_write(&share->image->device, sector, count, buffer);
    if (device->deferred)
        return error;
    if (error) {
        remember_own_change(share); /* some of it may have been written */
        return error;
    }
    dzfs_version_note_write(&share->version, buffer, (size_t)count * DZFS_SECTOR_SIZE,
                            share->location.start + (uint64_t)sector * DZFS_SECTOR_SIZE);
    return check_after_writing(share);
}

static int share_sync(struct dzfs_device *device)
{
    struct dzfs_share *share = (struct dzfs_share *)device;
    int fd = share->image->lock.fd;
    if (device->deferred && share->locked)
        is_undisturbed(share); /* so that a mere touch is not taken for a replacement */
    int error = dzfs_device_sync(&share->image->device);
    if (error == DZFS_E_REPLACED)
        note_change(share, DZFS_SHARE_REPLACED);
    else if (share->image->lock.fd != fd) /* a gzip image is in a new file now */
        remember_own_change(share);
    return error;
}

static int share_resize(struct dzfs_device *device, uint64_t bytes)
{
    struct dzfs_share *share = (struct dzfs_share *)device;
    int error = check_before_writing(share);
    if (!error)
        error = dzfs_device_resize(&share->image->device, bytes);
    return error || device->deferred ? error : remember_own_change(share);
}

static int share_revert(struct dzfs_device *device)
{
    struct dzfs_share *share = (struct dzfs_share *)device;
    int error = dzfs_device_revert(&share->image->device);
    copy_shape(share);
    if (error)
        note_change(share, DZFS_SHARE_CHANGED);
    return error;
}

struct dzfs_device *dzfs_share_device(struct dzfs_share *share)
{
    return &share->device;
}

const char *dzfs_share_path(const struct dzfs_share *share)
{
    return share->location.path;
}

/* ---- Locking ---- */

static void give_way(const struct dzfs_share *share)
{
    int64_t deadline = dzfs_host_now(CLOCK_MONOTONIC) + GIVE_WAY;
    while (dzfs_lock_has_waiters(&share->image->lock) && dzfs_host_now(CLOCK_MONOTONIC) < deadline)
        dzfs_host_sleep(DZFS_MILLISECOND);
}

/* Whether the newly locked file was last written by a program that takes no lock. */
static bool is_foreign(const struct dzfs_share *share, const struct dzfs_lock *lock)
{
    const struct stat *known = &share->version.status;
    if (!S_ISREG(lock->status.st_mode) || dzfs_host_same_version(known, &lock->status))
        return false;
    /* cp -p copies a signature, but its time is old. Our own writers replace only gzip images. */
    return !dzfs_lock_is_signed(lock, &lock->status) ||
           dzfs_host_nanoseconds(lock->status.st_mtim) + TIME_SLACK <
               dzfs_host_nanoseconds(known->st_mtim) ||
           (!dzfs_host_same_file(known, &lock->status) && !share->device.deferred);
}

/* A program that takes no lock may still be writing, so wait until the file stops changing. */
static int await_end_of_copy(struct dzfs_lock *lock, bool wait)
{
    int64_t age = dzfs_host_now(CLOCK_REALTIME) - dzfs_host_nanoseconds(lock->status.st_ctim);
    if (age > (lock->status.st_ctim.tv_nsec ? COPY_PAUSE : LONGEST_COPY + COPY_PAUSE))
        return 0;
    for (int64_t waited = 0; wait && waited < LONGEST_COPY; waited += COPY_PAUSE) {
        struct stat before = lock->status;
        dzfs_host_sleep(COPY_PAUSE);
        if (fstat(lock->fd, &lock->status) != 0)
            return -errno;
        if (dzfs_host_same_version(&before, &lock->status))
            return 0;
    }
    return DZFS_E_BUSY;
}

/* Owns `lock` unless it fails. */
static int open_image(struct dzfs_share *share, const struct dzfs_lock *lock, int64_t when)
{
    struct dzfs_locked_device *image;
    int error = dzfs_file_device(&share->location, lock, !share->device.read_only, &image);
    if (error)
        return error;
    if (share->image)
        dzfs_device_abandon(&share->image->device);
    share->image = image;
    share->outdated = false;
    dzfs_version_init(&share->version, lock->fd);
    if (remember(share, &lock->status, when)) /* it is shrinking as we read */
        note_change(share, DZFS_SHARE_REPLACED);
    return 0;
}

static bool has_same_length(const struct dzfs_share *share, const struct dzfs_lock *lock)
{
    return !S_ISBLK(lock->status.st_mode) ||
           (uint64_t)lseek(lock->fd, 0, SEEK_END) == dzfs_device_bytes(&share->device);
}

/* Brings the share up to date with a newly locked file. Owns `lock` unless it fails. */
static int adopt(struct dzfs_share *share, struct dzfs_lock *lock, int64_t when, bool wait)
{
    if (!share->image)
        return open_image(share, lock, when);
    bool foreign = is_foreign(share, lock);
    int error = foreign ? await_end_of_copy(lock, wait) : 0;
    if (error)
        return error;
    if (share->outdated || !has_same_length(share, lock) ||
        !has_same_table(share, lock->fd, &lock->status, when, false)) {
        note_change(share, foreign ? DZFS_SHARE_REPLACED : DZFS_SHARE_CHANGED);
        return open_image(share, lock, when);
    }
    dzfs_lock_close(&share->image->lock);
    share->image->lock = *lock;
    return 0;
}

/* The path is looked up afresh, so whatever it leads to now is what we get. */
static void find_image(struct dzfs_share *share)
{
    if (share->pinned)
        return;
    if (access(share->location.path, F_OK) != 0 &&
        dzfs_location_follow_folder(&share->location, share->folder))
        share->outdated |= share->device.deferred; /* a gzip image is written back by its path */
    dzfs_location_set_tag(&share->location);
}

static int open_and_lock(struct dzfs_share *share, bool write, bool wait)
{
    struct dzfs_lock lock;
    int64_t when = dzfs_host_now(CLOCK_REALTIME);
    find_image(share);
    int error = dzfs_lock_open(&share->location, write, wait, &lock);
    if (error == -ENOENT && share->image)
        note_change(share, DZFS_SHARE_REPLACED);
    if (!error && (error = adopt(share, &lock, when, wait)))
        dzfs_lock_close(&lock);
    return error;
}

static bool is_surely_unchanged(const struct dzfs_share *share)
{
    struct stat status;
    return !share->outdated && share->version.trusted && stat(share->location.path, &status) == 0 &&
           dzfs_version_has_status(&share->version, &status);
}

/* The quick way, for when nobody else has been here. */
static bool lock_again(struct dzfs_share *share, bool write)
{
    if (!share->version.trusted || !dzfs_lock_retake(&share->image->lock, write))
        return false;
    if (is_surely_unchanged(share))
        return true;
    dzfs_lock_release(&share->image->lock);
    return false;
}

static int take_lock(struct dzfs_share *share, bool write, bool wait)
{
    if (share->image && wait)
        give_way(share);
    int error = share->image && lock_again(share, write) ? 0 : open_and_lock(share, write, wait);
    if (error)
        return error;
    share->locked = true;
    share->exclusive = write;
    share->looked_at = dzfs_host_now(CLOCK_MONOTONIC);
    share->next_ask = share->looked_at + TURN;
    return 0;
}

static void drop_lock(struct dzfs_share *share)
{
    struct dzfs_lock *lock = &share->image->lock;
    struct stat status;
    /* Signing moves the times, which would hide an overwrite that we have not seen yet. */
    if (lock->written && is_undisturbed(share)) {
        dzfs_lock_sign(lock);
        if (fstat(lock->fd, &status) == 0)
            set_status(share, &status, 0);
    }
    lock->written = false;
    dzfs_lock_release(lock);
    share->locked = false;
}

static int lock_and_look(struct dzfs_share *share, bool write, bool wait,
                         enum dzfs_share_change *change)
{
    if (write && share->device.read_only)
        return DZFS_E_READ_ONLY;
    if (share->locked && ((write && !share->exclusive) || !is_undisturbed(share))) {
        share_revert(&share->device); /* unsynced gzip writes were meant for the old image */
        drop_lock(share);
    }
    int error = share->locked ? 0 : take_lock(share, write, wait);
    if (error)
        return error;
    *change = share->unreported;
    share->unreported = DZFS_SHARE_SAME;
    return 0;
}

int dzfs_share_lock(struct dzfs_share *share, bool write, enum dzfs_share_change *change)
{
    return lock_and_look(share, write, true, change);
}

int dzfs_share_try_lock(struct dzfs_share *share, bool write, enum dzfs_share_change *change)
{
    return lock_and_look(share, write, false, change);
}

int dzfs_share_unlock(struct dzfs_share *share)
{
    if (!share->locked)
        return 0;
    int error = share->device.deferred ? dzfs_device_sync(&share->device) : 0;
    if (error) {
        share_revert(&share->device);
        note_change(share, DZFS_SHARE_CHANGED);
    }
    drop_lock(share);
    return error;
}

bool dzfs_share_is_current(struct dzfs_share *share)
{
    return (share->locked ? is_undisturbed(share) : is_surely_unchanged(share)) &&
           share->unreported == DZFS_SHARE_SAME;
}

bool dzfs_share_is_locked(const struct dzfs_share *share)
{
    return share->locked;
}

bool dzfs_share_wanted(struct dzfs_share *share)
{
    int64_t now = dzfs_host_now(CLOCK_MONOTONIC);
    if (!share->locked || now < share->next_ask)
        return false;
    if (dzfs_lock_has_waiters(&share->image->lock))
        return true;
    share->next_ask = now + ASK_INTERVAL;
    return false;
}

void dzfs_share_show_progress(struct dzfs_share *share)
{
    dzfs_lock_mark_progress(&share->image->lock);
}

/* ---- Opening and closing ---- */

/* Makes the path one that holds when the working directory changes, or its folder is hidden. */
static int anchor_path(struct dzfs_share *share, bool pin_folder)
{
    const char *path = share->location.path;
    char *real = realpath(pin_folder ? path : ".", NULL);
    share->folder = dzfs_host_open_folder(pin_folder && real ? real : path, O_PATH);
    share->pinned = pin_folder;
    if (!real || (!pin_folder && path[0] == '/')) {
        free(real);
        return 0;
    }
    char *anchored;
    int length = pin_folder
                     ? asprintf(&anchored, "/proc/self/fd/%d%s", share->folder, strrchr(real, '/'))
                     : asprintf(&anchored, "%s/%s", real, path);
    free(real);
    if (length < 0)
        return -ENOMEM;
    /* The folders above the working directory may be closed to us. */
    if (!pin_folder && access(anchored, F_OK) != 0) {
        free(anchored);
        return 0;
    }
    free(share->location.path);
    share->location.path = anchored;
    return 0;
}

int dzfs_share_open(const char *path, unsigned flags, unsigned partition, struct dzfs_share **share)
{
    static const struct dzfs_device_ops ops = {.read = share_read,
                                               .write = share_write,
                                               .sync = share_sync,
                                               .resize = share_resize,
                                               .revert = share_revert};
    bool writable = flags & DZFS_SHARE_WRITE;
    struct dzfs_share *opened = calloc(1, sizeof *opened);
    if (!opened)
        return -ENOMEM;
    opened->device = (struct dzfs_device){.ops = &ops, .read_only = !writable};
    opened->partition = partition ? partition : 1;
    opened->folder = -1;
    int error = dzfs_location_find(path, writable, &opened->location);
    if (!error)
        error = anchor_path(opened, flags & DZFS_SHARE_PIN_FOLDER);
    if (!error)
        error = take_lock(opened, writable, true);
    if (!error && writable && opened->device.deferred && !(flags & DZFS_SHARE_MAY_ONLY_READ))
        error = dzfs_replace_check(opened->location.path);
    if (error) {
        dzfs_share_close(opened);
        return error;
    }
    *share = opened;
    return 0;
}

void dzfs_share_close(struct dzfs_share *share)
{
    if (!share)
        return;
    if (share->image)
        dzfs_device_abandon(&share->image->device);
    if (share->folder >= 0)
        close(share->folder);
    dzfs_location_free(&share->location);
    free(share);
}
