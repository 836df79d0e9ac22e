#include "tools/advice/warn.h"
#include "tools/disk/commands.h"
#include "tools/image/image.h"

static int move(struct image *image, void *unused)
{
    (void)unused;
    const char *from = image->args->operands[1], *to = image->args->operands[2];
    struct dzfs_stat file;
    if (dzfs_lookup(image->volume, from, &file) || file.deleted)
        return image_status(image, from, DZFS_E_NOT_FOUND);
    if (!image_may_change(image, &file))
        return CLI_FAILED;
    unsigned flags = cli_has(image->args, "force") ? DZFS_REPLACE : 0;
    struct advice_session advice;
    advice_begin(&advice, image->path, image->volume);
    int error = dzfs_rename(image->volume, from, to, flags);
    if (!error) {
        advice_note(&advice, to);
        advice_end(&advice);
    }
    bool about_disk = error == DZFS_E_DAMAGED || error == DZFS_E_STRAY || error == DZFS_E_MISPLACED;
    return image_status(image, about_disk ? NULL : to, error);
}

static int run(const struct cli_args *args)
{
    return image_run(args, DZFS_OPEN_WRITE, move, NULL);
}

static const struct cli_option options[] = {
    {"force", 'f', NULL, "replace NEW if it exists, and rename a protected file"},
    PARTITION_OPTION,
    {0},
};

const struct cli_command mv_command = {
    .name = "mv",
    .operands = "IMAGE OLD NEW",
    .summary = "rename a file",
    .options = options,
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
