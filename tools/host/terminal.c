#include "tools/host/terminal.h"

#include "tools/cli/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* Signal handlers need these. */
static struct termios usual, raw;
static volatile sig_atomic_t taken;

static bool passes_output;

static void handle(int number, void (*handler)(int))
{
    sigaction(number,
              &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART | SA_NODEFER},
              NULL);
}

static void resume(int number)
{
    (void)number;
    int saved = errno;
    if (taken)
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    errno = saved;
}

/* Lets a signal stop or kill us with the terminal restored. */
static void give_way(int number)
{
    static const char plain[] = TERMINAL_USUAL_MODES TERMINAL_USUAL_TEXT;
    int saved = errno;
    if (taken) {
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
        if (isatty(STDOUT_FILENO) && write(STDOUT_FILENO, plain, sizeof plain - 1) < 0)
            errno = saved; /* nothing more can be done for it */
    }
    handle(number, SIG_DFL);
    raise(number);
    handle(number, give_way);
    resume(number);
    errno = saved;
}

bool terminal_is_utf8(void)
{
    /* Not by nl_langinfo(), since a container often lacks the locale that its user names. */
    static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *value = getenv(names[i]);
        if (value && *value)
            return strcasestr(value, "UTF-8") || strcasestr(value, "UTF8");
    }
    return false;
}

void terminal_pass_output(void)
{
    passes_output = true;
}

bool terminal_is_taken(void)
{
    return taken;
}

bool terminal_take(void)
{
    if (tcgetattr(STDIN_FILENO, &usual) == 0) {
        raw = usual;
        cfmakeraw(&raw);
        if (!passes_output) /* so that our own messages need no carriage returns */
            raw.c_oflag = usual.c_oflag;
        static const int signals[] = {SIGTSTP, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};
        for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
            handle(signals[i], give_way);
        handle(SIGCONT, resume);
        taken = true;
        if (tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0)
            return true;
    }
    cli_error("cannot set up the terminal: %s", strerror(errno));
    return false;
}

void terminal_release(void)
{
    if (taken) {
        taken = false;
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    }
}
