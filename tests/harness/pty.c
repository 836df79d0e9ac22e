#include "tests/harness/pty.h"

#include "tests/harness/unit.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 120
}; /* only a failing test ever waits this long */

void pty_open(struct pty *pty)
{
    memset(pty, 0, sizeof *pty);
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    REQUIRE(pty->master >= 0 && unlockpt(pty->master) == 0);
    REQUIRE(ptsname_r(pty->master, pty->path, sizeof pty->path) == 0);
    pty->slave = open(pty->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    REQUIRE(pty->slave >= 0);
}

void pty_close(struct pty *pty)
{
    close(pty->slave);
    close(pty->master);
}

pid_t pty_start(const struct pty *pty, const char *command)
{
    pid_t pid = fork();
    REQUIRE(pid >= 0);
    if (pid == 0) {
        /* With its parent in the same session, the group is not orphaned, so it can be stopped. */
        setpgid(0, 0);
        signal(SIGTSTP, SIG_DFL);
        for (int stream = 0; stream < 3; stream++)
            dup2(pty->slave, stream);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    return pid;
}

void pty_send(const struct pty *pty, const void *bytes, size_t count)
{
    CU_ASSERT_EQUAL(write(pty->master, bytes, count), (ssize_t)count);
}

size_t pty_read(struct pty *pty, int milliseconds)
{
    if (poll(&(struct pollfd){.fd = pty->master, .events = POLLIN}, 1, milliseconds) <= 0)
        return 0;
    ssize_t count = read(pty->master, pty->seen + pty->length, sizeof pty->seen - 1 - pty->length);
    REQUIRE(count > 0);
    pty->length += (size_t)count;
    return (size_t)count;
}

bool pty_expect(struct pty *pty, const char *text)
{
    const char *match;
    for (time_t start = time(NULL); !(match = strstr(pty->seen + pty->matched, text));
         pty_read(pty, 100))
        if (time(NULL) - start > PATIENCE_SECONDS)
            return CHECK(false, "no '%s' in: %s", text, pty->seen + pty->matched);
    pty->matched = (size_t)(match - pty->seen) + strlen(text);
    return CHECK(true, "%s", text);
}

int pty_wait(struct pty *pty, pid_t pid)
{
    int status = 0;
    for (time_t start = time(NULL); waitpid(pid, &status, WNOHANG | WUNTRACED) == 0;
         pty_read(pty, 10))
        if (time(NULL) - start > PATIENCE_SECONDS)
            kill(pid, SIGKILL);
    while (pty_read(pty, 0))
        continue;
    return status;
}

void run_shell(const char *command)
{
    CHECK(system(command) == 0, "%s", command);
}

static char folder[] = "/tmp/dzfs-test-XXXXXX";

static void remove_scratch_folder(void)
{
    char command[sizeof folder + sizeof "rm -rf "];
    snprintf(command, sizeof command, "rm -rf %s", folder);
    if (system(command) != 0)
        perror(folder);
}

void enter_scratch_folder(void)
{
    if (!mkdtemp(folder) || chdir(folder) != 0)
        abort();
    unsetenv("DZFS_ROM");
    atexit(remove_scratch_folder);
}
