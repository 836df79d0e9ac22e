#include "fuse/watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool is_dead(const char *folder)
{
    struct statvfs status;
    return statvfs(folder, &status) != 0 && (errno == ENOTCONN || errno == ECONNABORTED);
}

/* Runs in the child, which must not keep the image's lock, or the caller's terminal or pipes. */
static _Noreturn void watch(int socket_end, const char *folder)
{
    setsid();
    dup2(socket_end, STDIN_FILENO);
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    closefrom(STDERR_FILENO + 1);

    char stop_signal;
    if (chdir("/") == 0 && read(STDIN_FILENO, &stop_signal, 1) == 0 && is_dead(folder))
        execlp("fusermount3", "fusermount3", "-u", "-z", "--", folder, (char *)NULL);
    _exit(0);
}

int watchdog_start(const char *folder)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    pid_t child = fork();
    if (child == 0)
        watch(ends[1], folder);
    close(ends[1]);
    if (child > 0)
        return ends[0];
    close(ends[0]);
    return -1;
}

void watchdog_stop(int descriptor)
{
    send(descriptor, "", 1, MSG_NOSIGNAL);
    close(descriptor);
}
