#include "tools/disk/commands.h"
#include "tools/disk/listing.h"

#include <stdio.h>
#include <stdlib.h>

static int show_catalogue(const struct image *image)
{
    struct selection selection;
    if (!select_files(image, 0, &selection))
        return CLI_FAILED;
    list_catalogue(&selection);
    free(selection.files);
    return CLI_DONE;
}

static int copy_out(const struct image *image, const char *name, bool print)
{
    uint8_t data[DZFS_READ_MAX];
    struct dzfs_stat file;
    if (image_status(image, name, dzfs_lookup(image->volume, name, &file)) != CLI_DONE ||
        !image_read(image, &file, data))
        return CLI_FAILED;
    if (print) {
        image_check_end(image, &file);
        fwrite(data, 1, file.size, stdout);
    }
    return CLI_DONE;
}

static int cat(struct image *image, void *unused)
{
    (void)unused;
    const struct cli_args *args = image->args;
    if (args->operand_count == 1)
        return show_catalogue(image);
    /* Nothing is printed unless every file can be. */
    int status = CLI_DONE;
    for (size_t i = 1; i < args->operand_count; i++)
        status |= copy_out(image, args->operands[i], false);
    for (size_t i = 1; i < args->operand_count && status == CLI_DONE; i++)
        status = copy_out(image, args->operands[i], true);
    return status;
}

static int run(const struct cli_args *args)
{
    return image_run(args, 0, cat, NULL);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command cat_command = {
    .name = "cat",
    .operands = "IMAGE [NAME...]",
    .summary = "print files, or with no name the catalogue",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
