#include "tools/host/controls.h"

enum {
    STICK_THRESHOLD = 16384
};

/* Scan codes are places on the keyboard, so WASD keeps its shape in any layout. */
static const struct {
    SDL_Scancode code;
    uint8_t joystick;
    uint8_t bit;
} keys[] = {
    {SDL_SCANCODE_UP, 0, WINDOW_UP},      {SDL_SCANCODE_DOWN, 0, WINDOW_DOWN},
    {SDL_SCANCODE_LEFT, 0, WINDOW_LEFT},  {SDL_SCANCODE_RIGHT, 0, WINDOW_RIGHT},
    {SDL_SCANCODE_SPACE, 0, WINDOW_FIRE}, {SDL_SCANCODE_W, 1, WINDOW_UP},
    {SDL_SCANCODE_S, 1, WINDOW_DOWN},     {SDL_SCANCODE_A, 1, WINDOW_LEFT},
    {SDL_SCANCODE_D, 1, WINDOW_RIGHT},    {SDL_SCANCODE_F, 1, WINDOW_FIRE},
};

static const struct {
    SDL_GameControllerButton button;
    uint8_t bit;
} buttons[] = {
    {SDL_CONTROLLER_BUTTON_DPAD_UP, WINDOW_UP},
    {SDL_CONTROLLER_BUTTON_DPAD_DOWN, WINDOW_DOWN},
    {SDL_CONTROLLER_BUTTON_DPAD_LEFT, WINDOW_LEFT},
    {SDL_CONTROLLER_BUTTON_DPAD_RIGHT, WINDOW_RIGHT},
    {SDL_CONTROLLER_BUTTON_A, WINDOW_FIRE},
    {SDL_CONTROLLER_BUTTON_B, WINDOW_FIRE},
    {SDL_CONTROLLER_BUTTON_X, WINDOW_FIRE},
    {SDL_CONTROLLER_BUTTON_Y, WINDOW_FIRE},
};

static void drop_unplugged_pads(struct controls *controls, const struct sdl *sdl)
{
    for (int port = 0; port < WINDOW_JOYSTICKS; port++) {
        if (controls->pads[port] && !sdl->GameControllerGetAttached(controls->pads[port])) {
            sdl->GameControllerClose(controls->pads[port]);
            controls->pads[port] = NULL;
        }
    }
}

/* A pad keeps its port while it stays plugged in; a new one takes the first that is free. */
static void adopt_pads(struct controls *controls, const struct sdl *sdl)
{
    SDL_GameController **pads = controls->pads;

    for (int device = 0; device < sdl->NumJoysticks() && !(pads[0] && pads[1]); device++) {
        SDL_GameController *pad = sdl->GameControllerOpen(device);
        if (pad && (pad == pads[0] || pad == pads[1]))
            sdl->GameControllerClose(pad);
        else if (pad)
            pads[pads[0] ? 1 : 0] = pad;
    }
}

void controls_handle(struct controls *controls, const struct sdl *sdl, const SDL_Event *event)
{
    if (event->type == SDL_KEYDOWN) {
        for (size_t i = 0; i < SDL_arraysize(keys); i++)
            if (keys[i].code == event->key.keysym.scancode)
                controls->tapped[keys[i].joystick] |= keys[i].bit;
    } else if (event->type == SDL_CONTROLLERDEVICEADDED ||
               event->type == SDL_CONTROLLERDEVICEREMOVED) {
        drop_unplugged_pads(controls, sdl);
        adopt_pads(controls, sdl);
    }
}

static uint8_t axis_bit(int position, uint8_t negative, uint8_t positive)
{
    if (position <= -STICK_THRESHOLD)
        return negative;
    return position >= STICK_THRESHOLD ? positive : 0;
}

static uint8_t read_pad(const struct sdl *sdl, SDL_GameController *pad)
{
    int x = sdl->GameControllerGetAxis(pad, SDL_CONTROLLER_AXIS_LEFTX);
    int y = sdl->GameControllerGetAxis(pad, SDL_CONTROLLER_AXIS_LEFTY);
    uint8_t bits = axis_bit(x, WINDOW_LEFT, WINDOW_RIGHT) | axis_bit(y, WINDOW_UP, WINDOW_DOWN);

    for (size_t i = 0; i < SDL_arraysize(buttons); i++)
        if (sdl->GameControllerGetButton(pad, buttons[i].button))
            bits |= buttons[i].bit;
    return bits;
}

static uint8_t cancel(uint8_t bits, uint8_t opposites)
{
    return (bits & opposites) == opposites ? bits ^ opposites : bits;
}

void controls_read(struct controls *controls, const struct sdl *sdl,
                   uint8_t joysticks[WINDOW_JOYSTICKS])
{
    const Uint8 *held = sdl->GetKeyboardState(NULL);

    for (int port = 0; port < WINDOW_JOYSTICKS; port++) {
        uint8_t bits = controls->tapped[port];
        controls->tapped[port] = 0;
        for (size_t i = 0; i < SDL_arraysize(keys); i++)
            if (keys[i].joystick == port && held[keys[i].code])
                bits |= keys[i].bit;
        if (controls->pads[port])
            bits |= read_pad(sdl, controls->pads[port]);
        joysticks[port] = cancel(cancel(bits, WINDOW_UP | WINDOW_DOWN), WINDOW_LEFT | WINDOW_RIGHT);
    }
}
