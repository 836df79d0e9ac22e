#include "tools/host/screenshot.h"

#include "tools/cli/output.h"
#include "tools/host/outfile.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

bool screenshot_check_support(void)
{
    return true;
}

static bool save(const char *path, const void *png, size_t size)
{
    if (strcmp(path, "-") == 0)
        return fwrite(png, 1, size, stdout) == size; /* cli_run() reports a failure */
    const struct outfile file = {.path = path, .existing = OUTFILE_REPLACE, .extension = ".png"};
    const char *fault = outfile_check(&file);
    if (fault)
        cli_error("%s: %s", path, fault);
    else if ((fault = outfile_write(&file, png, size)))
        cli_error("%s: cannot write: %s", path, fault);
    return !fault;
}

bool screenshot_write(const char *path, const struct tms9918_picture *picture)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = TMS9918_WIDTH,
        .height = TMS9918_HEIGHT,
        .format = PNG_FORMAT_RGB_COLORMAP,
        .colormap_entries = TMS9918_COLOURS,
    };
    png_alloc_size_t size = 2 * sizeof picture->pixels; /* ample, even if nothing compresses */
    void *png = malloc(size);
    bool encoded = png && png_image_write_to_memory(&image, png, &size, 0, picture->pixels, 0,
                                                    tms9918_palette);
    if (!encoded)
        cli_error("%s: cannot make a PNG: %s", path, png ? image.message : "out of memory");
    bool saved = encoded && save(path, png, size);
    free(png);
    return saved;
}
