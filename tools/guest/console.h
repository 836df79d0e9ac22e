/*
 * What a guest prints: shown, and kept as plain text for matching. Plain text has no control codes
 * but tab and newline, and has \xNN for each byte above 127.
 */
#ifndef TOOLS_GUEST_CONSOLE_H
#define TOOLS_GUEST_CONSOLE_H

#include "tools/guest/terminal_filter.h"

enum {
    CONSOLE_MEMORY = 1024 * 1024 /* at least this much recent text is kept */
};

/* Start with it zeroed. */
struct console {
    FILE *stream;  /* where to show it, or NULL */
    bool terminal; /* show it through `filter`, not as plain text */
    bool raw;      /* show every byte as it is */
    bool mid_line; /* the last thing shown was not a newline */

    char *text; /* recent plain text, ending in NUL; may be NULL */
    size_t length, room;
    size_t unread; /* where console_find() starts */

    enum {
        CONSOLE_TEXT,
        CONSOLE_ESCAPE,
        CONSOLE_SEQUENCE
    } state;
    size_t sequence_length;
    struct terminal_filter filter;
};

void console_put(struct console *console, uint8_t byte);

/* The plain text kept; never NULL. */
const char *console_text(const struct console *console);

/* Looks for `wanted` in what follows the last match, and moves on past it if it is there. */
bool console_find(struct console *console, const char *wanted);

/* Forgets the text kept. */
void console_clear(struct console *console);

/*
 * Ends an unfinished line, and a terminal's colours and modes, so that a message of ours can
 * follow.
 */
void console_break(struct console *console);

void console_free(struct console *console);

#endif
