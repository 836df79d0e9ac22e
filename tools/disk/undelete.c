#include "tools/advice/warn.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/image.h"

static int undelete(struct image *image, void *unused)
{
    (void)unused;
    const char *from = image->args->operands[1], *to = image->args->operands[2];
    struct advice_session advice;
    advice_begin(&advice, image->path, image->volume);
    int error = dzfs_undelete(image->volume, from, to);
    if (!error) {
        advice_note(&advice, to);
        advice_end(&advice);
    }
    if (error == DZFS_E_NOT_FOUND)
        cli_error("%s: %s: no such deleted file; 'dzfs ls --deleted' lists them, and the ~ needs "
                  "quoting from the shell",
                  image->path, from);
    else if (error == DZFS_E_EXISTS)
        cli_error("%s: %s: %s; choose another", image->path, to, dzfs_strerror(error));
    else if (error)
        image_error(image->path, error == DZFS_E_OVERWRITTEN ? from : to, error);
    return error ? CLI_FAILED : CLI_DONE;
}

static int run(const struct cli_args *args)
{
    return image_run(args, DZFS_OPEN_WRITE, undelete, NULL);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command undelete_command = {
    .name = "undelete",
    .operands = "IMAGE ~NAME NEWNAME",
    .summary = "bring back a deleted file",
    .options = options,
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
