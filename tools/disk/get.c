#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/host/hostfile.h"
#include "tools/image/extract.h"
#include "tools/image/manifest.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct job {
    const struct cli_args *args;
    const char *output; /* -o, or NULL */
    struct extraction extraction;
    struct converter converter;
    struct selection selection;
    struct copy manifest; /* no data unless one was asked for */

    /* Files go straight to a folder beside the image. For anywhere else, they wait here. */
    bool direct;
    struct copies waiting;
};

static bool make_manifest(struct job *job, const struct image *image)
{
    for (size_t i = 0; i < job->selection.count; i++) {
        const struct dzfs_stat *file = &job->selection.files[i];
        size_t length = strlen(file->name);
        if (length > DZFS_NAME_MAX || memcmp(file->name, file->stored_name, length) != 0)
            cli_warning("%s: %s: this name is escaped, and cannot be rebuilt as it is on the disk",
                        image->path, file->name);
    }
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    char *text = manifest_format(&info, &job->selection);
    if (text)
        job->manifest = (struct copy){{.name = MANIFEST_NAME}, (uint8_t *)text, strlen(text)};
    else
        image_error(image->path, MANIFEST_NAME, -ENOMEM);
    return text != NULL;
}

/* Without -f, nothing is copied if a host file is in the way. */
static bool check_folder(const struct job *job)
{
    const struct extraction *extraction = &job->extraction;
    if (!extract_begin(extraction))
        return false;
    if (extraction->force)
        return true;
    bool good = !job->manifest.data || extract_check(extraction, MANIFEST_NAME);
    for (size_t i = 0; i < job->selection.count; i++)
        good &= extract_check(extraction, job->selection.files[i].name);
    return good;
}

/* A file that cannot be read or written is no reason to leave the others behind. */
static bool fill_folder(struct job *job, const struct image *image)
{
    if (!check_folder(job))
        return false;
    bool good = true;
    for (size_t i = 0; i < job->selection.count; i++) {
        struct copy copy = {0};
        if (job->direct)
            copy_read(&copy, image, &job->selection.files[i], &job->converter);
        const struct copy *file = job->direct ? &copy : &job->waiting.items[i];
        good &= file->data && extract_file(&job->extraction, file);
        free(copy.data);
    }
    return (!job->manifest.data || extract_file(&job->extraction, &job->manifest)) && good;
}

static int read_image(struct image *image, void *context)
{
    struct job *job = context;
    unsigned flags = SELECT_HIDDEN | (cli_has(job->args, "deleted") ? SELECT_DELETED : 0U);
    if (!select_files(image, flags, &job->selection) ||
        (cli_has(job->args, "manifest") && !make_manifest(job, image)))
        return CLI_FAILED;
    if (job->output && job->selection.count != 1) {
        cli_error("%s: -o takes one file, but %zu match; use -C for a folder", image->path,
                  job->selection.count);
        return CLI_FAILED;
    }
    bool good = job->direct ? fill_folder(job, image)
                            : copies_read(&job->waiting, image, &job->selection, &job->converter);
    return good ? CLI_DONE : CLI_FAILED;
}

static bool write_waiting(struct job *job)
{
    const struct copy *first = job->waiting.items;
    if (!job->output)
        return fill_folder(job, NULL);
    return first->data && extract_to(&job->extraction, first, job->output);
}

static int run(const struct cli_args *args)
{
    if (cli_has(args, "output") && (cli_has(args, "directory") || cli_has(args, "manifest")))
        return cli_usage_error(args, "-o cannot be used with -C or --manifest");
    if (cli_has(args, "deleted") && cli_has(args, "manifest"))
        return cli_usage_error(args, "a manifest cannot list deleted files");
    const char *image = args->operands[0], *folder = cli_value(args, "directory");
    struct job job = {
        .args = args,
        .output = cli_value(args, "output"),
        .extraction = {.image = image, .folder = folder, .force = cli_has(args, "force")},
    };
    job.direct = !job.output && hostfile_device(folder ? folder : ".") == hostfile_device(image);
    int status = converter_start(&job.converter, args, false);
    if (status == CLI_DONE)
        status =
            clock_start(&job.extraction.clock) ? image_run(args, 0, read_image, &job) : CLI_FAILED;
    if (job.waiting.items && !write_waiting(&job))
        status = CLI_FAILED;
    copies_free(&job.waiting);
    free(job.manifest.data);
    free(job.selection.files);
    return status;
}

static const struct cli_option options[] = {
    {"directory", 'C', "DIR", "write into this folder, creating it if need be"},
    {"output", 'o', "FILE", "write the one file here; - is standard output"},
    {"manifest", 'm', NULL,
     "also write " MANIFEST_NAME ", so that mkfs --from can rebuild the disk"},
    CONVERT_OUT_OPTIONS,
    {"deleted", 0, NULL, "copy deleted files too"},
    {"force", 'f', NULL, "replace host files"},
    PARTITION_OPTION,
    {0},
};

const struct cli_command get_command = {
    .name = "get",
    .operands = "IMAGE [PATTERN...]",
    .summary = "copy files off a disk",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
