/* Signals as flags, so that a run can store its disks and restore the terminal before it ends. */
#ifndef TOOLS_HOST_SIGNALS_H
#define TOOLS_HOST_SIGNALS_H

#include <stdbool.h>

/*
 * From now on, a signal that would end us is only noted. SIGALRM comes after `timeout`, unless 0.
 */
void signals_catch(double timeout);

/* The signal that asked us to end, or 0. */
int signals_caught(void);

/* Whether that was the time-out. */
bool signals_timed_out(void);

/*
 * Waits until `fd` has one of poll()'s `events`, `milliseconds` pass (-1: never) or a signal comes,
 * with no chance of missing one. Returns the events that occurred, or 0.
 */
int signals_poll(int fd, short events, int milliseconds);

/* Ends the process as the signal caught would have. Returns if there was none, or only SIGALRM. */
void signals_obey(void);

#endif
