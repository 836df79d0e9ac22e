#include <string.h>
#include <unistd.h>

#include "dzfs/layout/text.h"
#include "tools/cli/output.h"
#include "tools/formats/screen_file.h"
#include "tools/host/hostfile.h"
#include "tools/host/screenshot.h"
#include "tools/image/image.h"
#include "tools/media/commands.h"

#define VIEWABLE_TYPES "SC1, SC2, SC3, FN6 or FN8"

/* Drawing programs for the MSX start a dump with 0xFE and its first, last and run addresses. */
static bool has_msx_header(const uint8_t *data, size_t size)
{
    enum {
        HEADER_BYTES = 7
    };

    return size > HEADER_BYTES && memcmp(data, "\xFE\0\0", 3) == 0 &&
           (size_t)(data[3] | data[4] << 8) == size - HEADER_BYTES - 1;
}

static int draw(struct image *image, void *picture)
{
    const char *name = image->args->operands[1];
    const char *type = cli_value(image->args, "type");
    uint8_t data[DZFS_READ_MAX];
    struct dzfs_stat file;

    int error = dzfs_lookup(image->volume, name, &file);
    if (error || (error = dzfs_read(image->volume, file.slot, data, file.size)) != 0)
        return image_status(image, name, error);

    type = type ? type : dzfs_type_name(file.meta.type);
    const struct screen_format *format = screen_format_find(type);
    if (!format) {
        cli_error("%s: %s: type %s is not a picture or a font; read it as " VIEWABLE_TYPES
                  " with --type",
                  image->path, name, type);
        return CLI_FAILED;
    }
    if (file.size == 0) {
        cli_error("%s: %s: the file is empty, so there is nothing to draw", image->path, name);
        return CLI_FAILED;
    }
    if (has_msx_header(data, file.size))
        cli_warning("%s: %s: starts with an MSX header, which dzOS does not skip; remove its first "
                    "7 bytes",
                    image->path, name);
    screen_file_render(format, data, file.size, picture);
    return CLI_DONE;
}

static int run(const struct cli_args *args)
{
    const char *output = cli_value(args, "output");
    const char *type = cli_value(args, "type");

    if (!output)
        return cli_usage_error(args, "name the PNG to write with -o");
    if (type && !screen_format_find(type))
        return cli_usage_error(args, "--type must be " VIEWABLE_TYPES ", not '%s'", type);
    if (strcmp(output, "-") == 0 && isatty(STDOUT_FILENO))
        return cli_usage_error(args, "a terminal cannot show a PNG; redirect the output");
    if (is_same_file(output, args->operands[0])) {
        cli_error("%s: is the image, so it cannot take output too; choose another name", output);
        return CLI_FAILED;
    }
    struct tms9918_picture picture;
    int status = screenshot_check_support() ? image_run(args, 0, draw, &picture) : CLI_FAILED;
    return status != CLI_DONE || screenshot_write(output, &picture) ? status : CLI_FAILED;
}

static const struct cli_option options[] = {
    {"output", 'o', "PNG", "the file to write, or - for standard output"},
    {"type", 0, "T", "read the file as " VIEWABLE_TYPES ", whatever its type"},
    PARTITION_OPTION,
    {0},
};

const struct cli_command view_command = {
    .name = "view",
    .operands = "IMAGE NAME -o PNG",
    .summary = "draw a picture or font file as a PNG",
    .options = options,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
