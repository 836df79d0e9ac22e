#include "tools/disk/commands.h"
#include "tools/image/selection.h"

#include <stdlib.h>
#include <string.h>

static int remove_files(struct image *image, void *unused)
{
    (void)unused;
    unsigned flags = SELECT_HIDDEN | (cli_has(image->args, "force") ? SELECT_QUIETLY : 0U);
    struct selection selection;
    int status = select_files(image, flags, &selection) ? CLI_DONE : CLI_FAILED;
    for (size_t i = 0; i < selection.count; i++)
        if (!image_may_change(image, &selection.files[i]))
            status = CLI_FAILED;

    /* Remove "game,7" before "game": once "game" is gone, the other would be called "game". */
    for (int plain = 0; plain <= 1; plain++) {
        for (size_t i = 0; i < selection.count && status == CLI_DONE; i++) {
            const char *name = selection.files[i].name;
            if ((strchr(name, ',') == NULL) == plain)
                status = image_status(image, name, dzfs_remove(image->volume, name));
        }
    }
    free(selection.files);
    return status;
}

static int run(const struct cli_args *args)
{
    return image_run(args, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, remove_files, NULL);
}

static const struct cli_option options[] = {
    {"force", 'f', NULL, "remove protected files too, and ignore missing ones"},
    PARTITION_OPTION,
    {0},
};

const struct cli_command rm_command = {
    .name = "rm",
    .operands = "IMAGE PATTERN...",
    .summary = "delete files",
    .options = options,
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .run = run,
};
