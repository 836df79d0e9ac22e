/*
 * SDL2, loaded when a window is wanted. Linking it would make every dzfs command load its dozens
 * of libraries, which takes longer than most commands do.
 */
#ifndef TOOLS_HOST_SDL_H
#define TOOLS_HOST_SDL_H

#include <SDL.h>
#include <stdbool.h>

#define DZFS_SDL_FUNCTIONS(F)    \
    F(CreateRenderer)            \
    F(CreateTexture)             \
    F(CreateWindow)              \
    F(DestroyRenderer)           \
    F(DestroyWindow)             \
    F(GameControllerClose)       \
    F(GameControllerGetAttached) \
    F(GameControllerGetAxis)     \
    F(GameControllerGetButton)   \
    F(GameControllerOpen)        \
    F(GetCurrentVideoDriver)     \
    F(GetError)                  \
    F(GetKeyboardState)          \
    F(GetQueuedAudioSize)        \
    F(GetRendererOutputSize)     \
    F(GetTicks)                  \
    F(InitSubSystem)             \
    F(NumJoysticks)              \
    F(OpenAudioDevice)           \
    F(PauseAudioDevice)          \
    F(PollEvent)                 \
    F(QueueAudio)                \
    F(Quit)                      \
    F(RenderClear)               \
    F(RenderCopy)                \
    F(RenderPresent)             \
    F(SetHint)                   \
    F(SetRenderDrawColor)        \
    F(SetWindowMinimumSize)      \
    F(UpdateTexture)

/* sdl->Name is SDL_Name. */
struct sdl {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a member's name
#define DZFS_SDL_MEMBER(name) __typeof__(SDL_##name) *name;
    DZFS_SDL_FUNCTIONS(DZFS_SDL_MEMBER)
#undef DZFS_SDL_MEMBER
};

/* Fills in `sdl`; the library then stays loaded. Returns false after reporting why not. */
bool sdl_load(struct sdl *sdl);

#endif
