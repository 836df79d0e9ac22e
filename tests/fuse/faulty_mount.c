#include "tests/fuse/faulty_mount.h"

#include "dzfs/disk.h"
#include "fuse/session.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Shared between the test and the daemon. */
static volatile struct control {
    long countdown; /* negative while disarmed */
    bool lasting, failed, sync_failed;
} * control;

static bool is_daemon;
static pid_t daemon_process;
static const char *mounted_folder;

static bool fails(int error)
{
    if (!is_daemon || control->countdown < 0)
        return false;
    bool now = control->countdown == 0;
    if (!now || !control->lasting)
        control->countdown--;
    if (now) {
        control->failed = true;
        errno = error;
    }
    return now;
}

/* These take the place of the C library's. */
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

ssize_t pread(int file, void *buffer, size_t size, off_t offset)
{
    return fails(EIO) ? -1 : syscall(SYS_pread64, file, buffer, size, offset);
}

ssize_t pwrite(int file, const void *buffer, size_t size, off_t offset)
{
    return fails(ENOSPC) ? -1 : syscall(SYS_pwrite64, file, buffer, size, offset);
}

int fsync(int file)
{
    return fails(EIO) ? -1 : (int)syscall(SYS_fsync, file);
}

int fdatasync(int file)
{
    if (!fails(EIO))
        return (int)syscall(SYS_fdatasync, file);
    control->sync_failed = true;
    return -1;
}

int rename(const char *from, const char *to)
{
    return fails(ENOSPC) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

static void ignore(const void *context, const char *message)
{
    (void)context, (void)message;
}

/* It ends as if killed, so that nothing is put right at the unmount. */
static _Noreturn void serve(const char *image, const char *folder, bool eager, int ready)
{
    struct fs_config config = {.uid = getuid(), .umask = 022, .eager = eager, .report = ignore};
    dzfs_volume *volume;
    if (dzfs_share_open(image, DZFS_SHARE_WRITE, 0, &config.share) ||
        dzfs_open_device(dzfs_share_device(config.share), DZFS_OPEN_WRITE | DZFS_OPEN_LAZY, 0,
                         &volume))
        _exit(1);
    struct fs *fs = fs_new(volume, &config);
    char why[SESSION_WHY_SIZE];
    struct session_config where = {.image = image, .folder = folder, .options = "rw"};
    struct session *session = fs ? session_mount(fs, &where, why) : NULL;
    if (!session || write(ready, "", 1) != 1)
        _exit(1);
    is_daemon = true;
    enum session_end end = session_serve(session);
    session_close(session);
    _exit(end == SESSION_BROKEN);
}

bool faulty_mount_start(const char *image, const char *folder, bool eager)
{
    if (!control)
        control =
            mmap(NULL, sizeof *control, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int ends[2];
    if (control == MAP_FAILED || pipe2(ends, O_CLOEXEC) != 0)
        return false;
    *control = (struct control){.countdown = -1};
    mounted_folder = folder;
    daemon_process = fork();
    if (daemon_process == 0)
        serve(image, folder, eager, ends[1]);
    close(ends[1]);
    char byte;
    bool ready = read(ends[0], &byte, 1) == 1;
    close(ends[0]);
    return ready;
}

void faulty_mount_arm(long calls, bool lasting)
{
    control->lasting = lasting;
    control->countdown = calls;
}

void faulty_mount_disarm(void)
{
    /* close() does not wait for its release, but requests are answered in order. */
    (void)!access(mounted_folder, W_OK);
    control->countdown = -1;
}

bool faulty_mount_has_failed(void)
{
    return control->failed;
}

bool faulty_mount_sync_has_failed(void)
{
    return control->sync_failed;
}

bool faulty_mount_stop(void)
{
    int status;
    return kill(daemon_process, SIGTERM) == 0 && waitpid(daemon_process, &status, 0) > 0 &&
           status == 0;
}
