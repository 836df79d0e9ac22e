#include "dzfs/device/lock.h"

#include "dzfs/device/host.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#define POLL_INTERVAL (2 * DZFS_MILLISECOND)
#define PATIENCE (2 * DZFS_SECOND) /* with a holder that neither syncs nor makes progress */
#define READERS_PAUSE DZFS_SECOND  /* the longest that a new reader lets others go first */
#define LONGEST_WAIT (60 * DZFS_SECOND)
#define SYNCING_BYTE INT32_MAX
#define WAITING_BYTE (INT32_MAX - 1)
#define PROGRESS_BYTES 1024 /* just below those; the holder moves its mark along them */
#define FIRST_PROGRESS_BYTE (WAITING_BYTE - PROGRESS_BYTES)
#define SIGNATURE_RANGE 10000

static const struct dzfs_lock no_lock = {.fd = -1, .loop_fd = -1, .claim_fd = -1};

static struct flock byte_range(off_t first, off_t count, short type)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = first, .l_len = count};
}

/* The marks are only a courtesy, so failures are passed over. */
static void set_mark(int fd, off_t byte, short type)
{
    struct flock mark = byte_range(byte, 1, type);
    (void)fcntl(fd, F_OFD_SETLK, &mark);
}

/* Where another program's record lock on some of these bytes starts, or -1. */
static off_t find_mark(int fd, off_t first, off_t count)
{
    struct flock mark = byte_range(first, count, F_WRLCK);
    return fcntl(fd, F_OFD_GETLK, &mark) == 0 && mark.l_type != F_UNLCK ? mark.l_start : -1;
}

static bool has_mark(int fd, off_t byte)
{
    return find_mark(fd, byte, 1) == byte;
}

static void clear_progress(struct dzfs_lock *lock)
{
    if (lock->progress)
        set_mark(lock->fd, FIRST_PROGRESS_BYTE + lock->progress % PROGRESS_BYTES, F_UNLCK);
}

void dzfs_lock_mark_progress(struct dzfs_lock *lock)
{
    clear_progress(lock);
    set_mark(lock->fd, FIRST_PROGRESS_BYTE + ++lock->progress % PROGRESS_BYTES, F_RDLCK);
}

void dzfs_lock_mark_syncing(const struct dzfs_lock *lock, bool on)
{
    set_mark(lock->fd, SYNCING_BYTE, on ? F_WRLCK : F_UNLCK);
}

bool dzfs_lock_has_waiters(const struct dzfs_lock *lock)
{
    return has_mark(lock->fd, WAITING_BYTE);
}

/* NFS makes flock() a record lock on the whole file, which a mark would stand in the way of. */
static void mark_waiting(int fd)
{
    if (!has_mark(fd, 0))
        set_mark(fd, WAITING_BYTE, F_RDLCK);
}

static long signature(const struct dzfs_lock *lock)
{
    return (long)(lock->tag % (SIGNATURE_RANGE - 1)) + 1;
}

void dzfs_lock_sign(struct dzfs_lock *lock)
{
    if (lock->written && lock->tag && S_ISREG(lock->status.st_mode)) {
        struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, {0}};
        clock_gettime(CLOCK_REALTIME, &times[1]);
        times[1].tv_nsec += signature(lock) - times[1].tv_nsec % SIGNATURE_RANGE;
        (void)futimens(lock->fd, times);
    }
    lock->written = false;
}

bool dzfs_lock_is_signed(const struct dzfs_lock *lock, const struct stat *status)
{
    return status->st_mtim.tv_nsec % SIGNATURE_RANGE == signature(lock);
}

static void close_if_open(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* A loop device has a cache of its own, which knows nothing of writes to the file. */
static void empty_loop_cache(const struct dzfs_lock *lock)
{
    if (lock->loop_fd < 0)
        return;
    (void)sync_file_range(lock->loop_fd, 0, 0, SYNC_FILE_RANGE_WRITE_AND_WAIT);
    (void)posix_fadvise(lock->loop_fd, 0, 0, POSIX_FADV_DONTNEED);
}

static void unlock(struct dzfs_lock *lock)
{
    close_if_open(&lock->claim_fd);
    if (lock->loop_fd >= 0)
        flock(lock->loop_fd, LOCK_UN);
    flock(lock->fd, LOCK_UN);
}

void dzfs_lock_release(struct dzfs_lock *lock)
{
    clear_progress(lock);
    lock->progress = 0;
    empty_loop_cache(lock);
    unlock(lock);
}

void dzfs_lock_close(struct dzfs_lock *lock)
{
    dzfs_lock_sign(lock);
    empty_loop_cache(lock);
    close_if_open(&lock->claim_fd);
    close_if_open(&lock->loop_fd);
    close_if_open(&lock->fd);
}

static int open_file(const char *path, int flags, int *fd)
{
    *fd = open(path, flags | O_CLOEXEC, 0666);
    return *fd >= 0 ? 0 : errno == EBUSY ? DZFS_E_BUSY : -errno;
}

static int lock_file(int fd, bool writable)
{
    if (flock(fd, (writable ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0)
        return 0;
    return errno == EWOULDBLOCK ? DZFS_E_BUSY : -errno;
}

/* Writing a gzip image back replaces the file, which would leave our lock on the old one. */
static int lock_named_file(struct dzfs_lock *lock, const char *path, bool writable)
{
    struct stat named;
    int error = lock_file(lock->fd, writable);
    if (error)
        return error;
    if (fstat(lock->fd, &lock->status) != 0 || stat(path, &named) != 0)
        return -errno;
    return dzfs_host_same_file(&lock->status, &named) ? 0 : DZFS_E_BUSY;
}

static int try_lock(const struct dzfs_location *location, bool writable, struct dzfs_lock *lock)
{
    struct stat status;
    if (stat(location->path, &status) != 0)
        return -errno;
    if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
        return S_ISDIR(status.st_mode) ? -EISDIR : DZFS_E_NOT_IMAGE;

    int access = writable ? O_RDWR : O_RDONLY;
    int error = open_file(location->path, access, &lock->fd);
    if (!error)
        error = lock_named_file(lock, location->path, writable);
    if (!error && location->loop && !(error = open_file(location->loop, access, &lock->loop_fd)))
        error = lock_file(lock->loop_fd, writable);
    if (!error && writable && (location->loop || S_ISBLK(status.st_mode)))
        error = open_file(location->loop ? location->loop : location->path, O_RDONLY | O_EXCL,
                          &lock->claim_fd);
    return error;
}

bool dzfs_lock_retake(struct dzfs_lock *lock, bool writable)
{
    return S_ISREG(lock->status.st_mode) && lock->loop_fd < 0 && (lock->writable || !writable) &&
           lock_file(lock->fd, writable) == 0;
}

/* Readers that overlap would otherwise keep a writer out for ever. */
static int try_lock_in_turn(const struct dzfs_location *location, bool writable,
                            struct dzfs_lock *lock)
{
    for (int64_t waited = 0;; waited += POLL_INTERVAL) {
        int error = try_lock(location, writable, lock);
        if (error || writable || waited >= READERS_PAUSE || !dzfs_lock_has_waiters(lock))
            return error;
        dzfs_lock_close(lock);
        dzfs_host_sleep(POLL_INTERVAL);
    }
}

/* Each writer of a gzip image leaves a new file, so the queue has moved on if `earlier` is old. */
static bool has_changed_hands(int earlier, int fd)
{
    struct stat before, now;
    return fstat(earlier, &before) == 0 && fstat(fd, &now) == 0 &&
           !dzfs_host_same_file(&before, &now);
}

int dzfs_lock_open(const struct dzfs_location *location, bool writable, bool wait,
                   struct dzfs_lock *lock)
{
    const int64_t start = dzfs_host_now(CLOCK_MONOTONIC);
    int64_t now = start, deadline = wait ? start + PATIENCE : start;
    off_t progress = -1;
    int marked = -1; /* stays open through the next try, so that the holder sees no gap */
    for (;;) {
        *lock = no_lock;
        int error = (wait && marked < 0 ? try_lock_in_turn : try_lock)(location, writable, lock);
        if (!error) {
            close_if_open(&marked);
            lock->tag = location->tag;
            lock->writable = writable;
            empty_loop_cache(lock);
            return 0;
        }
        if (error != DZFS_E_BUSY || now >= deadline || now >= start + LONGEST_WAIT) {
            close_if_open(&marked);
            dzfs_lock_close(lock);
            return error;
        }
        bool syncing = has_mark(lock->fd, SYNCING_BYTE);
        off_t mark = find_mark(lock->fd, FIRST_PROGRESS_BYTE, PROGRESS_BYTES);
        if ((mark >= 0 && mark != progress) || has_changed_hands(marked, lock->fd)) {
            progress = mark;
            deadline = now + PATIENCE;
        }
        unlock(lock);
        mark_waiting(lock->fd);
        close_if_open(&lock->loop_fd);
        close_if_open(&marked);
        marked = lock->fd;

        dzfs_host_sleep(POLL_INTERVAL);
        int64_t before = now;
        now = dzfs_host_now(CLOCK_MONOTONIC);
        if (syncing)
            deadline += now - before;
    }
}

int dzfs_lock_create(const char *path, struct dzfs_lock *lock)
{
    *lock = no_lock;
    int error = open_file(path, O_RDWR | O_CREAT | O_EXCL, &lock->fd);
    /* A share that was waiting for an image of this name may be looking at it already. */
    for (int64_t waited = 0; !error; waited += POLL_INTERVAL) {
        error = lock_named_file(lock, path, true);
        if (error != DZFS_E_BUSY || waited >= PATIENCE)
            break;
        error = 0;
        mark_waiting(lock->fd);
        dzfs_host_sleep(POLL_INTERVAL);
        set_mark(lock->fd, WAITING_BYTE, F_UNLCK);
    }
    if (error)
        dzfs_lock_close(lock);
    return error;
}
