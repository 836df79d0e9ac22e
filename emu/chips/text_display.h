/*
 * The Z80 Project Mark 2's display controller, as text: four screens of characters, one of them on
 * the VGA monitor, which a terminal mirrors. The TV output is left out.
 */
#ifndef EMU_CHIPS_TEXT_DISPLAY_H
#define EMU_CHIPS_TEXT_DISPLAY_H

#include "emu/chips/text_mirror.h"

enum {
    TEXT_DISPLAY_SCREENS = 4
};

struct text_screen {
    struct text_page page;
    uint8_t row, column, colour;
};

/* Starts as all zeros, and must then be reset. */
struct text_display {
    struct text_screen screens[TEXT_DISPLAY_SCREENS];
    uint8_t active;  /* the screen that the CPU reads and writes */
    uint8_t visible; /* the screen on the monitor */
    uint8_t mode;
    uint8_t pending; /* a command that waits for its argument, or 0 */
    uint8_t reply;
    bool stale;         /* the terminal may be behind */
    bool drawing;       /* since the last tick */
    uint8_t held_ticks; /* for which a refresh has been put off */
    struct text_mirror mirror;
};

/* Clears every screen and selects 80x40 characters. */
void text_display_reset(struct text_display *display, const struct text_sink *sink);

/* The command port. A read gives the answer to the last question. */
void text_display_command(struct text_display *display, const struct text_sink *sink,
                          uint8_t value);
uint8_t text_display_reply(const struct text_display *display);

/* The data port. A write moves the cursor on, and a read does not. Bit 7 inverts a character. */
void text_display_write(struct text_display *display, const struct text_sink *sink, uint8_t value);
uint8_t text_display_read(const struct text_display *display);

/*
 * Brings the terminal up to date. Text that is about to scroll away or be cleared is sent anyway.
 */
void text_display_refresh(struct text_display *display, const struct text_sink *sink);

/* Call once a frame. Refreshes when the guest pauses, or at the latest after a few frames. */
void text_display_tick(struct text_display *display, const struct text_sink *sink);

#endif
