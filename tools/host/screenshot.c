#include "tools/host/screenshot.h"

#include <dlfcn.h>
#include <png.h>
#include <string.h>

#include "tools/cli/output.h"
#include "tools/host/media_file.h"

#define TEXT_OF(number) #number
#define LIBRARY_NAME(version) "libpng" TEXT_OF(version) ".so." TEXT_OF(version)

typedef __typeof__(png_image_write_to_stdio) png_writer;

/* Linking libpng, and libm with it, would add a tenth to the time that `dzfs ls` takes. */
static png_writer *load_writer(void)
{
    void *library = dlopen(LIBRARY_NAME(PNG_LIBPNG_VER_SONUM), RTLD_NOW);
    png_writer *writer = library ? (png_writer *)dlsym(library, "png_image_write_to_stdio") : NULL;
    if (!writer)
        cli_error("cannot write a PNG: %s; install libpng", dlerror());
    return writer;
}

bool screenshot_check_support(void)
{
    return load_writer() != NULL;
}

static bool encode(FILE *file, const char *path, const struct tms9918_picture *picture)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = TMS9918_WIDTH,
        .height = TMS9918_HEIGHT,
        .format = PNG_FORMAT_RGB_COLORMAP,
        .colormap_entries = TMS9918_COLOURS,
    };

    if (load_writer()(&image, file, 0, picture->pixels, 0, tms9918_palette))
        return true;
    if (ferror(file))
        return media_file_failed(path);
    cli_error("%s: cannot make a PNG: %s", path, image.message);
    return false;
}

bool screenshot_write(const char *path, const struct tms9918_picture *picture)
{
    if (!screenshot_check_support())
        return false;
    if (strcmp(path, "-") == 0)
        return encode(stdout, "standard output", picture);

    FILE *file = media_file_create(path, ".png");
    if (!file)
        return false;
    bool encoded = encode(file, path, picture);
    if (fclose(file) != 0 && encoded)
        return media_file_failed(path);
    return encoded;
}
