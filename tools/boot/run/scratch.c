#include "tools/boot/run/scratch.h"

#include "tools/advice/warn.h"
#include "tools/cli/output.h"
#include "tools/formats/cardfile.h"
#include "tools/image/contents.h"
#include "tools/image/extract.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define DISK_NAME "SCRATCH.IMG"
#define DISK_LABEL "SCRATCH"

int scratch_begin(struct scratch *scratch, const struct cli_args *args, const char *name)
{
    *scratch = (struct scratch){.args = args, .sources = {.image = name, .converting = true}};
    /* A folder that cannot be made should stop us now, not after the guest has done its work. */
    const struct extraction keeping = {.folder = cli_value(args, "keep")};
    if (!clock_start(&scratch->sources.clock) || !extract_begin(&keeping))
        return CLI_FAILED;
    return converter_start(&scratch->converter, args, true);
}

int scratch_read(struct scratch *scratch)
{
    struct sources *sources = &scratch->sources;
    bool good = sources_check(sources) && convert_sources(&scratch->converter, sources, NULL) &&
                sources_fit(sources, sources->count, DZFS_VISIBLE_SLOTS, DZFS_VISIBLE_SLOTS);
    return good ? CLI_DONE : CLI_FAILED;
}

static int fill(struct image *image, void *context)
{
    const struct sources *sources = context;
    struct advice_session advice;
    advice_begin(&advice, image->path, image->volume);
    for (size_t i = 0; i < sources->count; i++) {
        if (!source_store(sources, &sources->items[i], image->volume, 0))
            return CLI_FAILED;
        advice_note(&advice, sources->items[i].name);
    }
    advice_end(&advice);
    return CLI_DONE;
}

static int work_on_disk(struct scratch *scratch, unsigned flags,
                        int (*work)(struct image *, void *), void *context)
{
    struct image image = {.args = scratch->args, .path = scratch->sources.image};
    int error = dzfs_open_device(scratch->device, flags, 1, &image.volume);
    return error ? image_status(&image, NULL, error) : image_work(&image, work, context);
}

int scratch_insert(struct scratch *scratch, struct disks *disks)
{
    const struct clock *clock = &scratch->sources.clock;
    struct dzfs_format format = {.label = DISK_LABEL, .created = clock_to_disk(clock, clock->now)};
    int error = dzfs_device_memory(DZFS_DEFAULT_SIZE / DZFS_SECTOR_SIZE, &scratch->device);
    if (error || (error = dzfs_format(scratch->device, &format))) {
        image_error(scratch->sources.image, NULL, error);
        return CLI_FAILED;
    }
    int status = work_on_disk(scratch, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, fill, &scratch->sources);
    if (status == CLI_DONE)
        status = disks_open(disks, scratch->args, NULL, 0);
    if (status == CLI_DONE && !disks_insert(disks, scratch->device, DISK_NAME))
        status = CLI_FAILED;
    return status;
}

static int open_folder(struct scratch *scratch, struct disks *disks, const struct cli_args *args)
{
    const char *folder = args->operands[0];
    unsigned flags = CONTENTS_WHAT_FITS | (cli_has(args, "bare") ? CONTENTS_BARE : 0U);
    int status = scratch_begin(scratch, args, folder);
    if (status != CLI_DONE)
        return status;
    if (!contents_gather(folder, flags, &(struct manifest){0}, &scratch->sources))
        return CLI_FAILED;
    if (scratch->sources.count == 0) {
        cli_error("%s: it has no " CARD_FILE ", and no file that a disk can hold; to boot images "
                  "in it, list them with 'dzfs card'",
                  folder);
        return CLI_FAILED;
    }
    status = scratch_read(scratch);
    return status == CLI_DONE ? scratch_insert(scratch, disks) : status;
}

int scratch_open_operands(struct scratch *scratch, struct disks *disks, const struct cli_args *args)
{
    struct stat status;
    if (args->operand_count == 1 && stat(args->operands[0], &status) == 0 &&
        S_ISDIR(status.st_mode) && !disks_folder_has_disks(args->operands[0]))
        return open_folder(scratch, disks, args);
    if (cli_has(args, "bare") || cli_has(args, "basic") || cli_has(args, "keep"))
        return cli_usage_error(args, "--bare, --basic and --keep are for a folder of files");
    return disks_open(disks, args, args->operands, args->operand_count);
}

/* What the guest saved */

static bool was_there(const struct sources *sources, const struct copy *copy)
{
    for (size_t i = 0; i < sources->count; i++) {
        const struct source *source = &sources->items[i];
        if (strcmp(source->name, copy->file.name) == 0)
            return source->size == copy->size && memcmp(source->data, copy->data, copy->size) == 0;
    }
    return false;
}

/* The folder may hold the very listing that a saved program came from, so nothing is replaced. */
static bool keep_or_name(const struct extraction *job, const struct copy *copy)
{
    if (!job->folder) {
        cli_note("the guest saved %s, which is discarded; --keep DIR keeps it", copy->file.name);
        return true;
    }
    char path[PATH_MAX + DZFS_TEXT_SIZE];
    struct stat status;
    (void)snprintf(path, sizeof path, "%s/%s", job->folder, copy->file.name);
    for (unsigned number = 2; lstat(path, &status) == 0; number++)
        (void)snprintf(path, sizeof path, "%s/%s.%u", job->folder, copy->file.name, number);
    if (!extract_to(job, copy, path))
        return false;
    cli_note("the guest saved %s, which is kept as %s", copy->file.name, path);
    return true;
}

static int find_saved_files(struct image *image, void *context)
{
    const struct scratch *scratch = context;
    const struct extraction job = {.folder = cli_value(scratch->args, "keep"),
                                   .clock = scratch->sources.clock};
    bool good = true;
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(image->volume, &cursor, &file);) {
        struct copy copy = {0};
        if (file.deleted)
            continue;
        if (!copy_read(&copy, image, &file, NULL))
            good = false;
        else if (!was_there(&scratch->sources, &copy))
            good &= keep_or_name(&job, &copy);
        free(copy.data);
    }
    return good ? CLI_DONE : CLI_FAILED;
}

int scratch_end(struct scratch *scratch, int status)
{
    /* If the guest has wrecked a disk that is thrown away anyway, the run has not failed. */
    if (scratch->device && work_on_disk(scratch, 0, find_saved_files, scratch) != CLI_DONE &&
        cli_has(scratch->args, "keep"))
        status = CLI_FAILED;
    dzfs_device_abandon(scratch->device);
    sources_free(&scratch->sources);
    return status;
}
