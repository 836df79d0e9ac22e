#include "tools/host/sdl.h"

#include <dlfcn.h>

#include "tools/cli/output.h"

static void *find(void *library, const char *name, const char **missing)
{
    void *function = dlsym(library, name);

    if (!function)
        *missing = name;
    return function;
}

bool sdl_load(struct sdl *sdl)
{
    void *library = dlopen("libSDL2-2.0.so.0", RTLD_NOW);
    const char *missing = NULL;

    if (!library) {
        cli_error("cannot open a window: %s; install SDL2", dlerror());
        return false;
    }
#define FIND(name) sdl->name = (__typeof__(sdl->name))find(library, "SDL_" #name, &missing);
    DZFS_SDL_FUNCTIONS(FIND)
#undef FIND
    if (missing)
        cli_error("cannot open a window: SDL2 has no %s; install a later version", missing);
    return !missing;
}
