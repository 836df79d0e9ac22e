#include "tools/host/signals.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>

static volatile sig_atomic_t caught;

static void note(int number)
{
    if (!caught)
        caught = number;
}

void signals_catch(double timeout)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGALRM};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        struct sigaction old;
        /* Under nohup, SIGHUP is ignored, and must stay so. */
        if (endings[i] != SIGHUP ||
            (sigaction(SIGHUP, NULL, &old) == 0 && old.sa_handler != SIG_IGN))
            sigaction(endings[i], &(struct sigaction){.sa_handler = note}, NULL);
    }
    if (timeout > 0) {
        /* The timer repeats, so that a write which blocks after the time-out is interrupted too. */
        long long microseconds = (long long)(timeout * 1e6) + 1;
        struct itimerval timer = {.it_interval = {.tv_usec = 100000},
                                  .it_value = {microseconds / 1000000, microseconds % 1000000}};
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

int signals_caught(void)
{
    return caught;
}

bool signals_timed_out(void)
{
    return caught == SIGALRM;
}

int signals_poll(int fd, short events, int milliseconds)
{
    sigset_t all, usual;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &usual);
    struct pollfd wanted = {.fd = fd, .events = events};
    struct timespec limit = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    bool ready = !caught && ppoll(&wanted, 1, milliseconds < 0 ? NULL : &limit, &usual) > 0;
    sigprocmask(SIG_SETMASK, &usual, NULL);
    return ready ? wanted.revents : 0;
}

void signals_obey(void)
{
    if (!caught || signals_timed_out())
        return;
    fflush(NULL);
    signal(caught, SIG_DFL);
    raise(caught);
}
