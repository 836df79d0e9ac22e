#include "tools/media/screenshot.h"

#include <png.h>
#include <string.h>

#include "tools/cli/output.h"
#include "tools/media/media_file.h"

bool screenshot_check_support(void)
{
    return true;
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

    if (png_image_write_to_stdio(&image, file, 0, picture->pixels, 0, tms9918_palette))
        return true;
    if (ferror(file))
        return media_file_failed(path);
    cli_error("%s: cannot make a PNG: %s", path, image.message);
    return false;
}

bool screenshot_write(const char *path, const struct tms9918_picture *picture)
{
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
