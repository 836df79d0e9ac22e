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

/* Runs in the child, which must hold neither the image's lock nor the caller's terminal or pipes.
 */
static _Noreturn void watch(int leash, const char *folder)
{
    setsid();
    dup2(leash, STDIN_FILENO);
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    closefrom(STDERR_FILENO + 1);

    char dismissal;
    if (chdir("/") == 0 && read(STDIN_FILENO, &dismissal, 1) == 0 && is_dead(folder))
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

void watchdog_dismiss(int leash)
{
    send(leash, "", 1, MSG_NOSIGNAL);
    close(leash);
}
