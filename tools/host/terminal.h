/* The user's terminal in raw mode, which is undone on suspension and on a fatal signal too. */
#ifndef TOOLS_HOST_TERMINAL_H
#define TOOLS_HOST_TERMINAL_H

#include <stdbool.h>

/* Codes that undo a guest's colours and hidden cursor; and its margins, insertion and wrapping. */
#define TERMINAL_USUAL_TEXT "\033[0m\033[?25h"
#define TERMINAL_USUAL_MODES "\0337\033[r\0338\033[4l\033[?7h"

/* Whether the locale's variables say that the terminal takes UTF-8. */
bool terminal_is_utf8(void);

/* From the next terminal_take() on, a line feed is not given a carriage return on its way out. */
void terminal_pass_output(void);

/* Passes every key on stdin through as it is typed. False after reporting why it cannot. */
bool terminal_take(void);

bool terminal_is_taken(void);

/* Puts the terminal back as it was, if it was taken. */
void terminal_release(void);

#endif
