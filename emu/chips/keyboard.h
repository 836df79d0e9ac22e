/*
 * The Z80 Project Mark 2's keyboard controller, in its ASCII mode, typed on from a terminal.
 *
 * Escape sequences become the controller's one-byte codes for the cursor, editing and function
 * keys, and bytes from 0x80 up stand for those codes themselves. Left out: raw scan codes, the
 * LEDs, and the keys that a terminal does not report, such as Shift.
 */
#ifndef EMU_CHIPS_KEYBOARD_H
#define EMU_CHIPS_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

enum {
    KEYBOARD_QUEUE = 16,
    KEYBOARD_SEQUENCE = 8
};

struct keyboard {
    uint8_t queue[KEYBOARD_QUEUE];
    uint8_t count;
    char sequence[KEYBOARD_SEQUENCE]; /* an escape sequence so far, with its NUL */
    bool sequence_stale;
    bool release_normal, release_control; /* these keys also report being let go */
};

void keyboard_reset(struct keyboard *keyboard);

/* Takes a byte from the terminal. Keys are lost if the queue is full. */
void keyboard_type(struct keyboard *keyboard, uint8_t byte);

/* Call many times a second: an ESC that nothing follows for a whole tick is the Escape key. */
void keyboard_tick(struct keyboard *keyboard);

/* Whether a code waits to be read, which is also the interrupt line. */
bool keyboard_ready(const struct keyboard *keyboard);

/* The data port. Reading an empty queue gives 0. */
uint8_t keyboard_read(struct keyboard *keyboard);
void keyboard_command(struct keyboard *keyboard, uint8_t value);

#endif
