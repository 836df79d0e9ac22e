/* The window's keys, game pads and closing, fed through SDL's own virtual devices. */
#include "tools/host/window.h"

#include <SDL.h>

#include "tests/harness/unit.h"

static struct window *open_window(void)
{
    setenv("SDL_VIDEODRIVER", "dummy", 1);
    setenv("SDL_AUDIODRIVER", "dummy", 1);
    struct window *window = window_open("test");
    REQUIRE(window);
    return window;
}

/* The first joystick in the high byte, the second in the low. */
static int joysticks(struct window *window)
{
    uint8_t bits[WINDOW_JOYSTICKS];

    REQUIRE(window_poll(window, bits));
    return bits[0] << 8 | bits[1];
}

static void tap(SDL_Scancode code)
{
    SDL_PushEvent(&(SDL_Event){.key = {.type = SDL_KEYDOWN, .keysym.scancode = code}});
    SDL_PushEvent(&(SDL_Event){.key = {.type = SDL_KEYUP, .keysym.scancode = code}});
}

static SDL_Joystick *plug_in_pad(void)
{
    SDL_Joystick *pad = SDL_JoystickOpen(SDL_JoystickAttachVirtual(
        SDL_JOYSTICK_TYPE_GAMECONTROLLER, SDL_CONTROLLER_AXIS_MAX, SDL_CONTROLLER_BUTTON_MAX, 0));

    REQUIRE(pad);
    return pad;
}

static void a_tap_lasts_one_reading(void)
{
    struct window *window = open_window();

    tap(SDL_SCANCODE_UP);
    tap(SDL_SCANCODE_SPACE);
    tap(SDL_SCANCODE_D);
    tap(SDL_SCANCODE_Q);
    CU_ASSERT_EQUAL(joysticks(window), 0x1108);
    CU_ASSERT_EQUAL(joysticks(window), 0);
    tap(SDL_SCANCODE_LEFT);
    tap(SDL_SCANCODE_RIGHT);
    tap(SDL_SCANCODE_DOWN);
    CU_ASSERT_EQUAL(joysticks(window), 0x0200);
    window_close(window);
}

static void pads_keep_their_ports(void)
{
    struct window *window = open_window();

    if (SDL_NumJoysticks() > 0) {
        unit_skip("a real game pad is plugged in");
        window_close(window);
        return;
    }
    SDL_Joystick *first = plug_in_pad();
    SDL_Joystick *second = plug_in_pad();
    CU_ASSERT_EQUAL(joysticks(window), 0);
    SDL_JoystickSetVirtualButton(first, SDL_CONTROLLER_BUTTON_DPAD_LEFT, 1);
    SDL_JoystickSetVirtualButton(first, SDL_CONTROLLER_BUTTON_A, 1);
    SDL_JoystickSetVirtualAxis(second, SDL_CONTROLLER_AXIS_LEFTX, 3000); /* only drift */
    SDL_JoystickSetVirtualAxis(second, SDL_CONTROLLER_AXIS_LEFTY, 30000);
    CU_ASSERT_EQUAL(joysticks(window), 0x1402);

    SDL_JoystickDetachVirtual(0);
    CU_ASSERT_EQUAL(joysticks(window), 0x0002);
    SDL_Joystick *third = plug_in_pad();
    CU_ASSERT_EQUAL(joysticks(window), 0x0002);
    SDL_JoystickSetVirtualButton(third, SDL_CONTROLLER_BUTTON_DPAD_UP, 1);
    CU_ASSERT_EQUAL(joysticks(window), 0x0102);
    window_close(window);
}

static void closing_is_reported(void)
{
    struct window *window = open_window();
    uint8_t bits[WINDOW_JOYSTICKS];

    CU_ASSERT_TRUE(window_poll(window, bits));
    SDL_PushEvent(&(SDL_Event){.type = SDL_QUIT});
    CU_ASSERT_FALSE(window_poll(window, bits));
    window_close(window);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_tap_lasts_one_reading),
        UNIT_TEST(pads_keep_their_ports),
        UNIT_TEST(closing_is_reported),
    };

    return unit_run(tests, COUNT_OF(tests));
}
