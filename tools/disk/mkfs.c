#include "dzfs/layout/foreign.h"
#include "tools/advice/warn.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/contents.h"
#include "tools/image/convert.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define DEFAULT_LABEL "DZFS"
#define FLOPPY_HD (2880UL * DZFS_SECTOR_SIZE)
#define FLOPPY_DD (1440UL * DZFS_SECTOR_SIZE)

struct job {
    const struct cli_args *args;
    const char *path;
    unsigned flags;
    uint32_t partition; /* the one to fill; 0 if none was named */
    uint64_t size;      /* 0 until known */
    struct dzfs_format format;
    struct manifest manifest;
    struct sources sources;
    struct dzfs_device *device; /* NULL while the image does not exist */
    bool one_partition;         /* leave the rest of the disk alone */
    bool blank;
};

static bool succeeded(const struct job *job, int error)
{
    if (error)
        image_error(job->path, NULL, error);
    return !error;
}

static bool parse_floppy(struct job *job, const char *density)
{
    if (strcasecmp(density, "hd") == 0)
        job->size = FLOPPY_HD;
    else if (strcasecmp(density, "dd") == 0)
        job->size = FLOPPY_DD;
    else
        cli_usage_error(job->args, "--floppy takes hd or dd, not '%s'", density);
    return job->size != 0;
}

static bool parse_size(struct job *job)
{
    const struct cli_args *args = job->args;
    const char *size = cli_value(args, "size"), *floppy = cli_value(args, "floppy");
    if ((size != NULL) + (floppy != NULL) + (args->operand_count > 1) > 1) {
        cli_usage_error(args, "give the size once: with -s, --floppy or BLOCKS");
        return false;
    }
    if (floppy)
        return parse_floppy(job, floppy);
    char blocks[SIZE_TEXT];
    if (args->operand_count > 1) {
        size = args->operands[1];
        if (size[strspn(size, "0123456789")] == '\0' &&
            snprintf(blocks, sizeof blocks, "%sK", size) < (int)sizeof blocks)
            size = blocks;
    }
    return !size || size_parse(args, size, &job->size);
}

static bool parse_options(struct job *job)
{
    uint32_t partitions = 0;
    if (!image_options(job->args, &job->flags, &job->partition) || !parse_size(job) ||
        !cli_number(job->args, "partitions", 1, DZFS_MAX_PARTITIONS, &partitions))
        return false;
    job->format.partitions = partitions;
    job->format.label = cli_value(job->args, "label");
    return true;
}

static bool open_existing(struct job *job)
{
    int error = dzfs_device_open(job->path, true, &job->device);
    if (error == DZFS_E_GZIP || error == DZFS_E_GZIP_LIMIT) {
        cli_error("%s: %s; remove it to start afresh", job->path, dzfs_strerror(error));
        return false;
    }
    if (error)
        return error == -ENOENT || succeeded(job, error);
    image_warn_of_links(job->path, job->device);
    if (!job->partition || job->format.partitions)
        return true;

    /* A card with no superblock would be formatted as one partition, erasing the others. */
    dzfs_volume *volume;
    error = dzfs_open_device(job->device, DZFS_OPEN_WRITE, 1, &volume);
    if (error)
        return error != DZFS_E_NO_SUPERBLOCK || succeeded(job, error);
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    dzfs_close(volume);
    job->one_partition = info.partitions > 1;
    if (job->one_partition)
        job->format.partitions = info.partitions;
    return true;
}

/* Options come first, then the existing image, then the manifest, then the defaults. */
static bool settle_format(struct job *job)
{
    const struct manifest *manifest = &job->manifest;
    struct dzfs_format *format = &job->format;
    const struct clock *clock = &job->sources.clock;
    uint64_t existing = job->device ? dzfs_device_bytes(job->device) : 0;
    if (job->one_partition && job->size && job->size != existing) {
        cli_error("%s: one partition cannot be given a size; leave out --partition to format the "
                  "whole disk",
                  job->path);
        return false;
    }
    if (!job->size)
        job->size = existing;
    if (!format->partitions && (!job->size || job->size >= manifest->size))
        format->partitions = manifest->partitions;
    if (!job->size)
        job->size = cli_has(job->args, "partitions") ? DZFS_CARD_SIZE : manifest->size;
    if (!job->size)
        job->size = format->partitions ? DZFS_CARD_SIZE : DZFS_DEFAULT_SIZE;
    if (!format->label)
        format->label = manifest->has_label ? manifest->label : DEFAULT_LABEL;
    format->created = manifest->created.year ? clock_limit(clock, manifest->created)
                                             : clock_to_disk(clock, clock->now);
    format->serial = manifest->serial;
    return true;
}

static bool check_format(const struct job *job)
{
    char size[SIZE_TEXT];
    unsigned partitions = job->format.partitions ? job->format.partitions : 1;
    int error = dzfs_check_format(&job->format, job->size);
    if (error == DZFS_E_PARTITION)
        cli_error(
            "%s: %s is too small for %u partitions, which start 32 MiB apart; use a larger -s",
            job->path, size_format(job->size, size), partitions);
    else if (error == DZFS_E_SIZE)
        cli_error("%s: %s is too small for a disk; give a size with -s", job->path,
                  size_format(job->size, size));
    else if (error)
        image_error(job->path, job->format.label, error);
    else if (job->partition > partitions)
        cli_error("%s: there would be no partition %u; use --partitions", job->path,
                  job->partition);
    if (error || job->partition > partitions)
        return false;

    uint64_t before = job->partition ? job->partition - 1 : 0;
    uint32_t slots = dzfs_capacity(job->size - before * DZFS_PARTITION_SECTORS * DZFS_SECTOR_SIZE,
                                   partitions > 1, job->flags);
    return sources_fit(&job->sources, job->sources.count, slots, slots);
}

static bool partition_is_unused(const struct job *job)
{
    dzfs_volume *volume;
    struct dzfs_info info;
    int error = dzfs_open_device(job->device, 0, job->partition, &volume);
    if (error)
        return error == DZFS_E_UNFORMATTED;
    dzfs_get_info(volume, &info);
    dzfs_close(volume);
    return info.files == 0 && info.deleted == 0;
}

static const char *describe_contents(const struct job *job)
{
    uint8_t first[DZFS_SECTOR_SIZE];
    if (job->one_partition)
        return "files in that partition";
    if (!dzfs_device_read(job->device, 0, 1, first) && dzfs_is_superblock(first))
        return "a DZFS disk";
    const char *contents = dzfs_identify(job->device);
    return contents ? contents : "data";
}

static bool may_overwrite(struct job *job)
{
    if (!job->device)
        return true;
    if (job->size != dzfs_device_bytes(job->device) && !job->device->ops->resize)
        return succeeded(job, DZFS_E_FIXED_SIZE);
    /* A whole SD card would take minutes to read, and only its start is overwritten. */
    uint64_t limit = job->device->ops->resize ? UINT64_MAX : DZFS_MAX_SIZE;
    if (job->one_partition)
        job->blank = partition_is_unused(job);
    else if (!succeeded(job, dzfs_device_is_zero(job->device, limit, &job->blank)))
        return false;
    if (job->blank || cli_has(job->args, "force"))
        return true;
    cli_error("%s: not empty: it holds %s; use -f to erase it", job->path, describe_contents(job));
    return false;
}

static int format_disk(const struct job *job)
{
    struct dzfs_device *device = job->device;
    if (job->one_partition)
        return dzfs_format_partition(device, job->partition);
    /* The size comes first, so that the old contents survive if the host refuses it. */
    int error = job->size != dzfs_device_bytes(device) ? dzfs_device_resize(device, job->size) : 0;
    /* Old data must go, or the same inputs would not give the same bytes. */
    if (!error && !job->blank && device->ops->resize && !(error = dzfs_device_resize(device, 0)))
        error = dzfs_device_resize(device, job->size);
    return error ? error : dzfs_format(device, &job->format);
}

static void announce(const struct job *job, const struct dzfs_info *info)
{
    char size[SIZE_TEXT];
    cli_put_text(stdout, job->path);
    printf(": %s, label \"%s\", %u of %u slots used\n", size_format(info->size, size), info->label,
           info->files, info->slots);
}

static bool fill(const struct job *job)
{
    /* There are no old files to protect, so one sync at the end is enough. */
    unsigned flags = job->flags | DZFS_OPEN_WRITE | DZFS_OPEN_BATCH | DZFS_OPEN_LAZY;
    dzfs_volume *volume;
    if (!succeeded(job, dzfs_open_device(job->device, flags, job->partition, &volume)))
        return false;
    bool relabel = job->one_partition && cli_has(job->args, "label");
    bool good = !relabel || succeeded(job, dzfs_set_label(volume, job->format.label));
    struct advice_session advice;
    advice_begin(&advice, job->path, volume);
    for (size_t i = 0; i < job->sources.count && good; i++) {
        good = source_store(&job->sources, &job->sources.items[i], volume, 0);
        advice_note(&advice, job->sources.items[i].name);
    }
    if (good)
        advice_end(&advice);

    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    int error = dzfs_close(volume);
    good = good && succeeded(job, error);
    if (good && job->sources.count == 0 && cli_has(job->args, "from"))
        cli_warning("%s: no files in it, so the disk is empty", cli_value(job->args, "from"));
    if (good && !cli_has(job->args, "quiet"))
        announce(job, &info);
    return good;
}

static bool build(struct job *job)
{
    bool is_new = !job->device;
    if (is_new && !succeeded(job, dzfs_device_create(job->path, job->size, &job->device)))
        return false;
    job->blank = job->blank || is_new;
    bool good = succeeded(job, format_disk(job)) && fill(job);
    if (!good && is_new)
        unlink(job->path);
    return good;
}

static int run(const struct cli_args *args)
{
    struct job job = {.args = args, .path = args->operands[0], .sources.image = args->operands[0]};
    if (!parse_options(&job))
        return CLI_USAGE;
    const char *from = cli_value(args, "from");
    if (cli_has(args, "convert") && !from)
        return cli_usage_error(args, "--convert needs --from");
    struct converter converter;
    int status = converter_start(&converter, args, false);
    if (status != CLI_DONE)
        return status;
    unsigned flags = cli_has(args, "bare") ? CONTENTS_BARE : 0;
    job.sources.converting = converter.enabled;
    bool good = clock_start(&job.sources.clock) &&
                (!from || contents_gather(from, flags, &job.manifest, &job.sources)) &&
                sources_check(&job.sources) && convert_sources(&converter, &job.sources, NULL);

    cli_hold_output();
    good = good && open_existing(&job) && settle_format(&job) && check_format(&job) &&
           may_overwrite(&job) && build(&job);
    dzfs_device_abandon(job.device);
    cli_release_output();
    sources_free(&job.sources);
    return good ? CLI_DONE : CLI_FAILED;
}

static const struct cli_option options[] = {
    {"label", 'L', "LABEL", "up to 16 characters"},
    {"size", 's', "SIZE", "such as 1M or 720K (default 33M, or the existing file's)"},
    {"floppy", 0, "hd|dd", "the size of a 1440 or 720 KiB floppy"},
    {"partitions", 0, "N", "make a Mark I card with 1 to 3 partitions"},
    {"from", 0, "DIR|LIST", "fill the disk from a folder, a manifest or a list of files"},
    {"bare", 0, NULL, "drop the extensions of a folder's files, as a list does"},
    CONVERT_IN_OPTIONS,
    {"force", 'f', NULL, "erase whatever the image holds"},
    {"quiet", 'q', NULL, "print no summary"},
    ALL_SLOTS_OPTION,
    PARTITION_OPTION,
    {0},
};

const struct cli_command mkfs_command = {
    .name = "mkfs",
    .operands = "IMAGE [BLOCKS]",
    .summary = "format a disk, and optionally fill it",
    .options = options,
    .min_operands = 1,
    .max_operands = 2,
    .run = run,
};
