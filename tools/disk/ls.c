#include "tools/disk/commands.h"
#include "tools/disk/listing.h"

#include <stdlib.h>

static int list(struct image *image, void *unused)
{
    (void)unused;
    const struct cli_args *args = image->args;
    unsigned flags = (cli_has(args, "all") ? SELECT_HIDDEN : 0U) |
                     (cli_has(args, "deleted") ? SELECT_DELETED : 0U);
    struct selection selection;
    bool complete = select_files(image, flags, &selection);
    if (cli_has(args, "json"))
        list_json(&selection);
    else if (cli_has(args, "long"))
        list_long(&selection);
    else
        list_names(&selection);
    free(selection.files);
    return complete ? CLI_DONE : CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    return image_run(args, 0, list, NULL);
}

static const struct cli_option options[] = {
    {"long", 'l', NULL, "show slot, type, attributes, load address, size and time"},
    {"all", 'a', NULL, "list hidden files too"},
    {"deleted", 0, NULL, "list deleted files too"},
    JSON_OPTION,
    PARTITION_OPTION,
    {0},
};

const struct cli_command ls_command = {
    .name = "ls",
    .operands = "IMAGE [PATTERN...]",
    .summary = "list files",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
