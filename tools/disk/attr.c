#include "tools/advice/warn.h"
#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/image/values.h"

#include <stdlib.h>

static int change(struct image *image, void *context)
{
    const struct changes *changes = context;
    struct selection selection;
    int status = select_files(image, SELECT_HIDDEN, &selection) ? CLI_DONE : CLI_FAILED;
    struct advice_session advice;
    advice_begin(&advice, image->path, image->volume);
    for (size_t i = 0; i < selection.count && status == CLI_DONE; i++) {
        struct dzfs_stat *file = &selection.files[i];
        changes_apply(changes, &file->meta);
        file->meta.created = file->meta.modified = (struct dzfs_time){0};
        status =
            image_status(image, file->name, dzfs_set_meta(image->volume, file->name, &file->meta));
        advice_note(&advice, file->name);
    }
    if (status == CLI_DONE)
        advice_end(&advice);
    else
        dzfs_discard(image->volume);
    free(selection.files);
    return status;
}

static int show(struct image *image, void *unused)
{
    (void)unused;
    struct selection selection;
    bool complete = select_files(image, SELECT_HIDDEN, &selection);
    list_long(&selection);
    free(selection.files);
    return complete ? CLI_DONE : CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    struct changes changes;
    if (!changes_parse(args, &changes))
        return CLI_USAGE;
    if (changes.set & changes.clear)
        return cli_usage_error(args, "--set and --clear name the same attribute");
    if (changes.has_type || changes.has_load || changes.set || changes.clear)
        return image_run(args, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, change, &changes);
    return image_run(args, 0, show, NULL);
}

static const struct cli_option options[] = {
    {"set", 0, "RHSE", "set these attributes: read-only, hidden, system, executable"},
    {"clear", 0, "RHSE", "clear these attributes"},
    TYPE_OPTION,
    LOAD_OPTION,
    PARTITION_OPTION,
    {0},
};

const struct cli_command attr_command = {
    .name = "attr",
    .operands = "IMAGE PATTERN...",
    .summary = "show or change attributes, types and load addresses",
    .options = options,
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .run = run,
};
