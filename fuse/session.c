#include "fuse/session.h"

#include "fuse/operations.h"
#include "fuse/sync.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define FUSE_DEVICE "/dev/fuse"
#define NANOSECONDS INT64_C(1000000000)
#define NEVER INT64_MAX

/* How long a change may wait for the medium. */
#define SYNC_DELAY NANOSECONDS

/*
 * How long to keep asking for the next request before sleeping. A busy program sends one soon,
 * and waking a sleeping core, or locking the image again, costs more than answering it.
 */
#define LINGER (NANOSECONDS / 2000)

static struct fuse_session *new_fuse(struct session *session)
{
    const struct session_config *config = &session->config;
    char *name = NULL;
    char *all = NULL;
    struct fuse_session *fuse = NULL;
    if (asprintf(&name, "fsname=%s", config->image) < 0)
        return NULL;
    if (fuse_opt_add_opt_escaped(&all, name) == 0 && fuse_opt_add_opt(&all, "subtype=dzfs") == 0 &&
        fuse_opt_add_opt(&all, config->options) == 0 &&
        (!config->kernel_checks_modes || fuse_opt_add_opt(&all, "default_permissions") == 0)) {
        char *words[] = {"dzfs", "-o", all, NULL};
        struct fuse_args args = FUSE_ARGS_INIT(3, words);
        fuse = fuse_session_new(&args, &session_operations, sizeof session_operations, session);
        fuse_opt_free_args(&args);
    }
    free(name);
    free(all);
    return fuse;
}

static bool attach(struct session *session)
{
    session->fuse = new_fuse(session);
    if (!session->fuse)
        return false;
    if (fuse_set_signal_handlers(session->fuse) == 0) {
        if (fuse_session_mount(session->fuse, session->config.folder) == 0)
            return true;
        fuse_remove_signal_handlers(session->fuse);
    }
    fuse_session_destroy(session->fuse);
    return false;
}

static void read_first_line(int file, char line[SESSION_WHY_SIZE])
{
    ssize_t size = pread(file, line, SESSION_WHY_SIZE - 1, 0);
    line[size > 0 ? size : 0] = '\0';
    line[strcspn(line, "\n")] = '\0';
}

/* libfuse and fusermount3 explain themselves only on stderr, so it is caught for the moment. */
static bool attach_quietly(struct session *session, char why[SESSION_WHY_SIZE])
{
    int messages = memfd_create("messages", MFD_CLOEXEC);
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    bool attached = false;
    if (messages < 0 || saved < 0 || dup2(messages, STDERR_FILENO) < 0) {
        snprintf(why, SESSION_WHY_SIZE, "%s", strerror(errno));
    } else {
        attached = attach(session);
        dup2(saved, STDERR_FILENO);
        read_first_line(messages, why);
    }
    if (messages >= 0)
        close(messages);
    if (saved >= 0)
        close(saved);
    return attached;
}

/* Only the kernel's cache is asked, as nobody is answering requests yet. */
static dev_t device_of(const char *folder)
{
    struct statx status;
    if (statx(AT_FDCWD, folder, AT_STATX_DONT_SYNC, 0, &status) != 0)
        return 0;
    return makedev(status.stx_dev_major, status.stx_dev_minor);
}

struct session *session_mount(struct fs *fs, const struct session_config *config,
                              char why[SESSION_WHY_SIZE])
{
    if (access(FUSE_DEVICE, F_OK) != 0) {
        snprintf(why, SESSION_WHY_SIZE,
                 FUSE_DEVICE " is missing; run 'modprobe fuse', or give the container that device");
        return NULL;
    }
    struct session *session = calloc(1, sizeof *session);
    if (!session) {
        snprintf(why, SESSION_WHY_SIZE, "%s", strerror(ENOMEM));
        return NULL;
    }
    session->fs = fs;
    session->config = *config;
    if (!attach_quietly(session, why)) {
        free(session);
        return NULL;
    }
    session->device = device_of(config->folder);
    return session;
}

bool session_go_to_background(void)
{
    return fuse_daemonize(false) == 0;
}

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * NANOSECONDS + time.tv_nsec;
}

/* Sleeps until a request or a signal comes, or for at most `duration`. */
static void await_request(struct fuse_session *fuse, int64_t duration)
{
    /* Signals are held back from the check until the sleep, or one could slip between them. */
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    if (!fuse_session_exited(fuse)) {
        struct pollfd device = {.fd = fuse_session_fd(fuse), .events = POLLIN};
        struct timespec timeout = {(time_t)(duration / NANOSECONDS), duration % NANOSECONDS};
        ppoll(&device, 1, duration == NEVER ? NULL : &timeout, &usual);
    }
    sigprocmask(SIG_SETMASK, &usual, NULL);
}

/* Syncs if a change has waited long enough, and returns when the next sync is due. */
static int64_t sync_if_due(struct fs *fs, int64_t due, int64_t time)
{
    if (!fs_is_unsynced(fs))
        return NEVER;
    if (due == NEVER)
        return time + SYNC_DELAY;
    if (time < due)
        return due;
    fs_sync_in_background(fs);
    return NEVER;
}

/* Whether the kernel has hung up, which is how an unmount shows. */
static bool is_unmounted(struct fuse_session *fuse)
{
    struct pollfd device = {.fd = fuse_session_fd(fuse)};
    return poll(&device, 1, 0) == 1 && (device.revents & POLLERR);
}

enum session_end session_serve(struct session *session)
{
    struct fuse_session *fuse = session->fuse;
    int device = fuse_session_fd(fuse);
    if (fcntl(device, F_SETFL, fcntl(device, F_GETFL) | O_NONBLOCK) != 0)
        return SESSION_BROKEN;

    struct fuse_buf request = {0};
    int64_t sync_due = NEVER;
    int64_t awake_until = 0;
    bool broken = false;
    while (!broken && !fuse_session_exited(fuse)) {
        int size = fuse_session_receive_buf(fuse, &request);
        if (size > 0)
            fuse_session_process_buf(fuse, &request);
        int64_t time = now();
        sync_due = sync_if_due(session->fs, sync_due, time);
        if (size > 0) {
            fs_yield(session->fs, false);
            awake_until = time + LINGER;
        } else if (size != -EAGAIN) {
            broken = size != 0 && size != -EINTR;
        } else if (time < awake_until) {
            sched_yield();
        } else {
            fs_yield(session->fs, true);
            await_request(fuse, sync_due == NEVER ? NEVER : sync_due - time);
        }
    }
    free(request.mem);
    if (broken)
        return SESSION_BROKEN;
    return is_unmounted(fuse) ? SESSION_UNMOUNTED : SESSION_SIGNALLED;
}

void session_close(struct session *session)
{
    fuse_session_unmount(session->fuse);
    fuse_remove_signal_handlers(session->fuse);
    fuse_session_destroy(session->fuse);
    free(session);
}
