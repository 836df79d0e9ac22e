/* The user's terminal in raw mode, which is undone on suspension and on a fatal signal too. */
#ifndef TOOLS_HOST_TERMINAL_H
#define TOOLS_HOST_TERMINAL_H

#include <stdbool.h>

/* Passes every key on stdin through as it is typed. False after reporting why it cannot. */
bool terminal_take(void);

/* Puts the terminal back as it was, if it was taken. */
void terminal_release(void);

#endif
