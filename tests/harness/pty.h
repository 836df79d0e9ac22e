/* Runs the dzfs program on a pseudo-terminal, or beside one. */
#ifndef TESTS_HARNESS_PTY_H
#define TESTS_HARNESS_PTY_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct pty {
    int master, slave;
    char path[64];
    char seen[256 * 1024]; /* what has been read from the master, ending in NUL */
    size_t length, matched;
};

void pty_open(struct pty *pty);
void pty_close(struct pty *pty);

/* Starts `sh -c COMMAND` with the pty as its three streams, in a process group of its own. */
pid_t pty_start(const struct pty *pty, const char *command);

void pty_send(const struct pty *pty, const void *bytes, size_t count);

/* Reads what has come, waiting up to `milliseconds` for it. Returns how many bytes that was. */
size_t pty_read(struct pty *pty, int milliseconds);

/* Reads until `text` comes after the last match. False, and a failed test, if it never does. */
bool pty_expect(struct pty *pty, const char *text);

/* Waits for a process to end or stop, reading meanwhile. Returns waitpid()'s status. */
int pty_wait(struct pty *pty, pid_t pid);

/* Runs a shell command, and demands that it succeeds. */
void run_shell(const char *command);

/* Moves to a new empty folder, which goes when the program ends. */
void enter_scratch_folder(void);

#endif
