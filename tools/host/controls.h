/* The window's keys and game pads, as two joysticks. */
#ifndef TOOLS_HOST_CONTROLS_H
#define TOOLS_HOST_CONTROLS_H

#include "tools/host/sdl.h"
#include "tools/host/window.h"

/* Starts as all zeros. SDL_Quit closes the pads. */
struct controls {
    SDL_GameController *pads[WINDOW_JOYSTICKS];
    uint8_t tapped[WINDOW_JOYSTICKS]; /* keys pressed since the last reading, even if let go */
};

/* Notes a key press, or a pad that came or went. Other events are ignored. */
void controls_handle(struct controls *controls, const struct sdl *sdl, const SDL_Event *event);

/* Reads both joysticks. Opposite directions cancel, since no stick can close both switches. */
void controls_read(struct controls *controls, const struct sdl *sdl,
                   uint8_t joysticks[WINDOW_JOYSTICKS]);

#endif
