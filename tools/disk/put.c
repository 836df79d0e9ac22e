#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/convert.h"
#include "tools/image/store.h"

#include <string.h>
#include <sys/stat.h>

struct job {
    struct sources sources;
    struct converter converter;
};

static int put(struct image *image, void *context)
{
    struct job *job = context;
    return convert_sources(&job->converter, &job->sources, image->volume)
               ? store_sources(image, &job->sources)
               : CLI_FAILED;
}

static bool gather(const struct cli_args *args, const struct changes *changes,
                   struct sources *sources)
{
    for (size_t i = 1; i < args->operand_count; i++) {
        struct source *source =
            sources_add(sources, args->operands[i], cli_value(args, "as"), cli_has(args, "bare"));
        if (!source)
            return false;
        source->changes = *changes;
    }
    return sources_check(sources);
}

static bool is_disk(const char *path)
{
    dzfs_volume *volume;
    int error = dzfs_open(path, 0, 0, &volume);
    dzfs_close(volume);
    return !error;
}

/* Whether the image was named last, as for cp. A large first operand is surely the image. */
static bool is_back_to_front(const char *first, const char *last)
{
    struct stat status;
    return stat(first, &status) == 0 && S_ISREG(status.st_mode) &&
           status.st_size <= DZFS_FILE_MAX && is_disk(last) && !is_disk(first);
}

static int run(const struct cli_args *args)
{
    struct changes changes;
    if (!changes_parse(args, &changes))
        return CLI_USAGE;
    if (cli_has(args, "as") && args->operand_count > 2)
        return cli_usage_error(args, "--as names one file, but %zu were given",
                               args->operand_count - 1);
    for (size_t i = 1; i < args->operand_count; i++)
        if (strcmp(args->operands[i], "-") == 0 && !cli_has(args, "as"))
            return cli_usage_error(args, "standard input has no name: give it one with --as");

    const char *last = args->operands[args->operand_count - 1];
    if (is_back_to_front(args->operands[0], last)) {
        cli_error("%s: %s, but %s is one; the image comes first: 'dzfs put IMAGE FILE...'",
                  args->operands[0], dzfs_strerror(DZFS_E_NOT_DZFS), last);
        return CLI_FAILED;
    }

    struct job job = {.sources.image = args->operands[0]};
    int status = converter_start(&job.converter, args, false);
    job.sources.converting = job.converter.enabled;
    if (status == CLI_DONE)
        status = clock_start(&job.sources.clock) && gather(args, &changes, &job.sources)
                     ? image_run(args, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, put, &job)
                     : CLI_FAILED;
    sources_free(&job.sources);
    return status;
}

static const struct cli_option options[] = {
    {"as", 0, "NAME", "store the file under this name"},
    {"bare", 0, NULL, "drop the extension from each name"},
    CONVERT_IN_OPTIONS,
    TYPE_OPTION,
    {"attr", 0, "RHSE", "the attributes: read-only, hidden, system, executable"},
    LOAD_OPTION,
    {"force", 'f', NULL, "replace files of the same name"},
    ALL_SLOTS_OPTION,
    PARTITION_OPTION,
    {0},
};

const struct cli_command put_command = {
    .name = "put",
    .operands = "IMAGE FILE...",
    .summary = "copy files onto a disk",
    .options = options,
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .run = run,
};
