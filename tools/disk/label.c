#include "tools/disk/commands.h"
#include "tools/image/image.h"

#include <stdio.h>

static int show(struct image *image, void *unused)
{
    (void)unused;
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    puts(info.label);
    return CLI_DONE;
}

static int change(struct image *image, void *unused)
{
    (void)unused;
    const char *label = image->args->operands[1];
    return image_status(image, label, dzfs_set_label(image->volume, label));
}

static int run(const struct cli_args *args)
{
    if (args->operand_count == 1)
        return image_run(args, 0, show, NULL);
    return image_run(args, DZFS_OPEN_WRITE, change, NULL);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command label_command = {
    .name = "label",
    .operands = "IMAGE [LABEL]",
    .summary = "show or change the disk's label",
    .options = options,
    .min_operands = 1,
    .max_operands = 2,
    .run = run,
};
