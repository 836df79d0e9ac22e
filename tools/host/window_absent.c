/* Stands in for window.c in a build without SDL2. No window opens, so the rest is never called. */
#include "tools/host/window.h"

#include <string.h>

#include "tools/cli/output.h"

struct window *window_open(const char *title)
{
    (void)title;
    cli_error("this dzfs was built without a window; use --screenshot and --wav, or install "
              "SDL2's development files and rebuild with -Dsdl=enabled");
    return NULL;
}

void window_show(struct window *window, const struct tms9918_picture *picture)
{
    (void)window;
    (void)picture;
}

void window_play(struct window *window, const int16_t *stereo, size_t frames)
{
    (void)window;
    (void)stereo;
    (void)frames;
}

bool window_poll(struct window *window, uint8_t joysticks[WINDOW_JOYSTICKS])
{
    (void)window;
    memset(joysticks, 0, WINDOW_JOYSTICKS);
    return false;
}

void window_close(struct window *window)
{
    (void)window;
}
