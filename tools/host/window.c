#include "tools/host/window.h"

#include <stdlib.h>
#include <string.h>

#include "emu/chips/ay8912.h"
#include "tools/cli/output.h"
#include "tools/host/controls.h"
#include "tools/host/sdl.h"

/* The window opens with a border of backdrop around the picture, as on a television. */
enum {
    FIRST_SCALE = 3,
    FIRST_WIDTH = 288 * FIRST_SCALE,
    FIRST_HEIGHT = 216 * FIRST_SCALE
};

/* Less than a frame, so that each is drawn in real time, but a faster machine does not wait. */
enum {
    REDRAW_GAP_MS = 10
};

enum {
    FRAME_BYTES = 2 * sizeof(int16_t),
    DEVICE_FRAMES = 1024,
    LEAD_IN_FRAMES = 2 * DEVICE_FRAMES,
    MAX_QUEUED_FRAMES = AY8912_SAMPLE_RATE / 5,
};

struct window {
    struct sdl sdl;
    SDL_Window *frame;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    SDL_AudioDeviceID audio; /* 0 if there is none */
    struct controls controls;
    bool closed;
    bool stale; /* the screen does not show `picture` */
    Uint32 drawn_at;
    struct tms9918_picture picture;
    uint8_t rgb[TMS9918_HEIGHT][TMS9918_WIDTH][3];
};

/* With no display, SDL falls back on a driver that draws nowhere. Accept that only on request. */
static bool has_display(const struct sdl *sdl)
{
    const char *driver = sdl->GetCurrentVideoDriver();

    return getenv("SDL_VIDEODRIVER") ||
           (strcmp(driver, "offscreen") != 0 && strcmp(driver, "dummy") != 0);
}

/* Returns NULL, or the reason for failing. */
static const char *open_video(struct window *window, const char *title)
{
    const struct sdl *sdl = &window->sdl;

    if (sdl->InitSubSystem(SDL_INIT_VIDEO) != 0)
        return sdl->GetError();
    if (!has_display(sdl))
        return "there is no display";
    window->frame =
        sdl->CreateWindow(title, SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, FIRST_WIDTH,
                          FIRST_HEIGHT, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!window->frame)
        return sdl->GetError();
    sdl->SetWindowMinimumSize(window->frame, TMS9918_WIDTH, TMS9918_HEIGHT);
    window->renderer = sdl->CreateRenderer(window->frame, -1, 0);
    if (!window->renderer)
        return sdl->GetError();
    window->texture =
        sdl->CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB24, SDL_TEXTUREACCESS_STREAMING,
                           TMS9918_WIDTH, TMS9918_HEIGHT);
    return window->texture ? NULL : sdl->GetError();
}

static void open_audio(struct window *window)
{
    const struct sdl *sdl = &window->sdl;
    const SDL_AudioSpec format = {
        .freq = AY8912_SAMPLE_RATE,
        .format = AUDIO_S16SYS,
        .channels = 2,
        .samples = DEVICE_FRAMES,
    };

    if (sdl->InitSubSystem(SDL_INIT_AUDIO) == 0)
        window->audio = sdl->OpenAudioDevice(NULL, 0, &format, NULL, 0);
    if (window->audio)
        sdl->PauseAudioDevice(window->audio, 0);
    else
        cli_warning("the window has no sound: %s", sdl->GetError());
}

struct window *window_open(const char *title)
{
    struct sdl sdl;

    if (!sdl_load(&sdl))
        return NULL;
    struct window *window = calloc(1, sizeof *window);
    if (!window) {
        cli_error("cannot open a window: out of memory");
        return NULL;
    }
    window->sdl = sdl;
    window->stale = true;
    sdl.SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl.SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    /* Game pads must work while the terminal, not this window, has the focus. */
    sdl.SetHint(SDL_HINT_JOYSTICK_ALLOW_BACKGROUND_EVENTS, "1");

    const char *failure = open_video(window, title);
    if (failure) {
        cli_error("cannot open a window: %s; --screenshot and --wav need none", failure);
        window_close(window);
        return NULL;
    }
    open_audio(window);
    if (sdl.InitSubSystem(SDL_INIT_GAMECONTROLLER) != 0)
        cli_warning("game pads will not work: %s", sdl.GetError());
    return window;
}

void window_show(struct window *window, const struct tms9918_picture *picture)
{
    if (memcmp(&window->picture, picture, sizeof *picture) != 0) {
        window->picture = *picture;
        window->stale = true;
    }
}

void window_play(struct window *window, const int16_t *stereo, size_t frames)
{
    if (!window->audio)
        return;
    size_t queued = window->sdl.GetQueuedAudioSize(window->audio) / FRAME_BYTES;
    /* Once the queue runs dry, get a little ahead, or every late frame would be a click. */
    if (queued == 0) {
        const uint8_t silence[LEAD_IN_FRAMES * FRAME_BYTES] = {0};
        window->sdl.QueueAudio(window->audio, silence, sizeof silence);
    }
    if (queued + frames <= MAX_QUEUED_FRAMES)
        window->sdl.QueueAudio(window->audio, stereo, (Uint32)(frames * FRAME_BYTES));
}

/* The middle of the window, at the largest whole-number scale that fits. */
static SDL_Rect picture_area(const struct window *window)
{
    int width = 0;
    int height = 0;

    window->sdl.GetRendererOutputSize(window->renderer, &width, &height);
    int fit = SDL_min(width / TMS9918_WIDTH, height / TMS9918_HEIGHT);
    int scale = SDL_max(fit, 1);
    SDL_Rect area = {.w = TMS9918_WIDTH * scale, .h = TMS9918_HEIGHT * scale};
    area.x = (width - area.w) / 2;
    area.y = (height - area.h) / 2;
    return area;
}

static void redraw(struct window *window)
{
    const struct sdl *sdl = &window->sdl;
    const uint8_t *border = tms9918_palette[window->picture.backdrop];
    SDL_Rect area = picture_area(window);

    for (int y = 0; y < TMS9918_HEIGHT; y++)
        for (int x = 0; x < TMS9918_WIDTH; x++)
            memcpy(window->rgb[y][x], tms9918_palette[window->picture.pixels[y][x]], 3);
    sdl->UpdateTexture(window->texture, NULL, window->rgb, sizeof window->rgb[0]);
    sdl->SetRenderDrawColor(window->renderer, border[0], border[1], border[2], SDL_ALPHA_OPAQUE);
    sdl->RenderClear(window->renderer);
    sdl->RenderCopy(window->renderer, window->texture, NULL, &area);
    sdl->RenderPresent(window->renderer);
    window->stale = false;
}

bool window_poll(struct window *window, uint8_t joysticks[WINDOW_JOYSTICKS])
{
    const struct sdl *sdl = &window->sdl;
    SDL_Event event;

    while (sdl->PollEvent(&event)) {
        window->closed |= event.type == SDL_QUIT;
        window->stale |= event.type == SDL_WINDOWEVENT;
        controls_handle(&window->controls, sdl, &event);
    }
    controls_read(&window->controls, sdl, joysticks);

    Uint32 now = sdl->GetTicks();
    if (window->stale && now - window->drawn_at >= REDRAW_GAP_MS) {
        redraw(window);
        window->drawn_at = now;
    }
    return !window->closed;
}

void window_close(struct window *window)
{
    if (!window)
        return;
    if (window->renderer)
        window->sdl.DestroyRenderer(window->renderer);
    if (window->frame)
        window->sdl.DestroyWindow(window->frame);
    window->sdl.Quit();
    free(window);
}
