/*
 * What a guest prints, made safe to show. Guests are untrusted, so a terminal gets only text,
 * colours and cursor movement; plain text has no control codes but tab and newline.
 */
#ifndef TOOLS_GUEST_CONSOLE_H
#define TOOLS_GUEST_CONSOLE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    CONSOLE_MEMORY = 1024 * 1024 /* at least this much recent text is kept */
};

/* Start with it zeroed. */
struct console {
    FILE *stream;  /* where to show it, or NULL */
    bool terminal; /* else plain text */
    bool mid_line; /* the last thing shown was not a newline */

    char *text; /* recent plain text, ending in NUL; may be NULL */
    size_t length, room;
    size_t unread; /* where console_find() starts */

    enum {
        CONSOLE_TEXT,
        CONSOLE_ESCAPE,
        CONSOLE_SEQUENCE
    } state;
    char sequence[24];
    size_t sequence_length;
};

void console_put(struct console *console, uint8_t byte);

/* The plain text kept; never NULL. */
const char *console_text(const struct console *console);

/* Looks for `wanted` in what follows the last match, and moves on past it if it is there. */
bool console_find(struct console *console, const char *wanted);

/* Forgets the text kept. */
void console_clear(struct console *console);

/* Ends an unfinished line, and a terminal's colours, so that a message of ours can follow. */
void console_break(struct console *console);

void console_free(struct console *console);

#endif
