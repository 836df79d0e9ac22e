#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/image.h"
#include "tools/image/values.h"

static int resize(struct image *image, void *context)
{
    int error = dzfs_resize(image->volume, *(const uint64_t *)context);
    if (error != DZFS_E_IN_USE)
        return image_status(image, NULL, error);

    struct dzfs_info info;
    char least[SIZE_TEXT];
    dzfs_get_info(image->volume, &info);
    cli_error("%s: %s: it needs at least %s%s", image->path, dzfs_strerror(error),
              size_format(dzfs_smallest_size(image->volume), least),
              info.partitions > 1 ? "" : "; remove files and run 'dzfs compact' to need less");
    return CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    uint64_t bytes;
    if (!size_parse(args, args->operands[1], &bytes))
        return CLI_USAGE;
    return image_run(args, DZFS_OPEN_WRITE, resize, &bytes);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command resize_command = {
    .name = "resize",
    .operands = "IMAGE SIZE",
    .summary = "enlarge or shrink an image",
    .options = options,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
