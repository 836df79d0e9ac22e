#include "tools/disk/commands.h"
#include "tools/image/image.h"

static int compact(struct image *image, void *unused)
{
    (void)unused;
    return image_status(image, NULL, dzfs_compact(image->volume));
}

static int run(const struct cli_args *args)
{
    return image_run(args, DZFS_OPEN_WRITE, compact, NULL);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command compact_command = {
    .name = "compact",
    .operands = "IMAGE",
    .summary = "move the files into the lowest slots, and forget deleted ones",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
