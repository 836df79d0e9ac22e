#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/copies.h"
#include "tools/image/store.h"

#include <stdlib.h>
#include <string.h>

static bool add_copy(struct sources *sources, const struct image *from, const struct copy *copy)
{
    const struct dzfs_stat *file = &copy->file;
    int error = file->size > DZFS_FILE_MAX ? DZFS_E_TOO_BIG : dzfs_check_name(file->name);
    if (error) {
        cli_error("%s: %s: %s; 'dzfs fsck -y' or 'dzfs mv' mends that", from->path, file->name,
                  dzfs_strerror(error));
        return false;
    }
    if (memcmp(file->name, file->stored_name, strlen(file->name)) != 0)
        cli_warning("%s: %s: this name is escaped, and is copied as it is shown", from->path,
                    file->name);
    struct source *source = sources_add(sources, file->name, file->name, false);
    if (!source)
        return false;
    source->changes = (struct changes){.has_type = true,
                                       .type = file->meta.type,
                                       .has_load = true,
                                       .load = file->meta.load,
                                       .clear = UINT8_MAX,
                                       .set = file->meta.attributes};
    source->created = file->meta.created;
    source->modified = file->meta.modified;
    source->host_time = sources->clock.now; /* for a date that is impossible */
    return source_set_data(source, copy->data, copy->size);
}

static int read_source(struct image *image, void *sources)
{
    const struct cli_args *args = image->args;
    struct selection selection;
    bool found = select_matching(image, args->operands + 2, args->operand_count - 2, SELECT_HIDDEN,
                                 &selection);
    bool good = found;
    for (size_t i = 0; found && i < selection.count; i++) {
        struct copy copy;
        good &=
            copy_read(&copy, image, &selection.files[i], NULL) && add_copy(sources, image, &copy);
        free(copy.data);
    }
    free(selection.files);
    return good ? CLI_DONE : CLI_FAILED;
}

static int write_target(struct image *image, void *sources)
{
    return store_sources(image, sources);
}

static int run(const struct cli_args *args)
{
    unsigned flags = DZFS_OPEN_WRITE | DZFS_OPEN_BATCH;
    uint32_t partition, target_partition = 0;
    if (!image_options(args, &flags, &partition) ||
        !cli_number(args, "to-partition", 1, UINT8_MAX, &target_partition))
        return CLI_USAGE;

    /* One image is closed before the other is opened, so they may be the same file. */
    struct sources sources = {.image = args->operands[1]};
    struct image target = {.args = args, .path = args->operands[1]};
    int status =
        clock_start(&sources.clock) ? image_run(args, 0, read_source, &sources) : CLI_FAILED;
    if (status == CLI_DONE)
        status = image_status(&target, NULL, image_open(&target, flags, target_partition));
    if (status == CLI_DONE)
        status = image_work(&target, write_target, &sources);
    sources_free(&sources);
    return status;
}

static const struct cli_option options[] = {
    {"force", 'f', NULL, "replace files of the same name"},
    ALL_SLOTS_OPTION,
    {"partition", 0, "N", "read partition N of a Mark I card (default 1)"},
    {"to-partition", 0, "N", "write partition N of a Mark I card (default 1)"},
    {0},
};

const struct cli_command cp_command = {
    .name = "cp",
    .operands = "SOURCE-IMAGE TARGET-IMAGE [PATTERN...]",
    .summary = "copy files from one disk to another",
    .options = options,
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .run = run,
};
