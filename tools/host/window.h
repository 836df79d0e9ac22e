/* A desktop window for the machine's picture, sound and joysticks. */
#ifndef TOOLS_HOST_WINDOW_H
#define TOOLS_HOST_WINDOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/chips/tms9918.h"

/* A joystick's switches, as its port reads them. */
enum {
    WINDOW_UP = 0x01,
    WINDOW_DOWN = 0x02,
    WINDOW_LEFT = 0x04,
    WINDOW_RIGHT = 0x08,
    WINDOW_FIRE = 0x10,
};

enum {
    WINDOW_JOYSTICKS = 2
};

struct window;

/*
 * Opens the window, leaving the terminal and signals alone. Returns NULL after reporting why not.
 * With no sound device it warns, and stays silent.
 */
struct window *window_open(const char *title);

/* Sets the picture that window_poll() will draw. */
void window_show(struct window *window, const struct tms9918_picture *picture);

/* Queues pairs of samples. What runs too far ahead of real time is dropped. Never blocks. */
void window_play(struct window *window, const int16_t *stereo, size_t frames);

/*
 * Redraws if needed and reads the joysticks; call it once a frame. Never blocks, and is cheap
 * enough for a machine running flat out. Returns false once the user has closed the window.
 */
bool window_poll(struct window *window, uint8_t joysticks[WINDOW_JOYSTICKS]);

/* Closes and frees `window`, which may be NULL. */
void window_close(struct window *window);

#endif
