/*
 * Passes what a guest draws on to the user's terminal. Guests are untrusted, so only codes that act
 * on the screen get through: nothing that makes a terminal answer, sets its title or clipboard, or
 * changes what its keys send.
 */
#ifndef TOOLS_GUEST_TERMINAL_FILTER_H
#define TOOLS_GUEST_TERMINAL_FILTER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Start with it zeroed. */
struct terminal_filter {
    bool utf8; /* the terminal can show code page 437 and the VT100's line drawing */

    enum {
        FILTER_TEXT,
        FILTER_ESCAPE,   /* after ESC */
        FILTER_SEQUENCE, /* after ESC [ */
        FILTER_STRING    /* in a title or the like */
    } state;
    char held[32]; /* the bytes of the code so far */
    size_t held_count;
    bool draws_lines[2]; /* each of the VT100's two character sets */
    bool second_set;
    bool full_screen; /* the guest has placed the cursor */
    bool changed_modes;
    uint8_t last;
};

void terminal_filter_put(struct terminal_filter *filter, FILE *stream, uint8_t byte);

/* Undoes the colours and modes that the guest has set. */
void terminal_filter_restore(struct terminal_filter *filter, FILE *stream);

#endif
