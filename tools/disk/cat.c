#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/image/copies.h"

#include <errno.h>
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

static int cat(struct image *image, void *converter)
{
    const struct cli_args *args = image->args;
    if (args->operand_count == 1)
        return show_catalogue(image);
    struct copies copies = {.items = calloc(args->operand_count, sizeof *copies.items)};
    if (!copies.items)
        return image_status(image, NULL, -ENOMEM);
    bool good = true;
    for (size_t i = 1; i < args->operand_count; i++) {
        const char *name = args->operands[i];
        struct dzfs_stat file;
        good &= image_status(image, name, dzfs_lookup(image->volume, name, &file)) == CLI_DONE &&
                copy_read(&copies.items[copies.count++], image, &file, converter);
    }
    /* Nothing is printed unless every file can be. */
    for (size_t i = 0; good && i < copies.count; i++)
        fwrite(copies.items[i].data, 1, copies.items[i].size, stdout);
    copies_free(&copies);
    return good ? CLI_DONE : CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    struct converter converter;
    int status = converter_start(&converter, args, false);
    return status == CLI_DONE ? image_run(args, 0, cat, &converter) : status;
}

static const struct cli_option options[] = {CONVERT_OUT_OPTIONS, PARTITION_OPTION, {0}};

const struct cli_command cat_command = {
    .name = "cat",
    .operands = "IMAGE [NAME...]",
    .summary = "print files, or with no name the catalogue",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
