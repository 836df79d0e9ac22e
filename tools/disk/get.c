#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/host/hostfile.h"
#include "tools/image/manifest.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

struct extraction {
    const struct image *image;
    struct selection selection;
    struct clock clock;
    const char *folder_name; /* NULL for the current folder */
    int folder;
    bool force;
    bool case_matters; /* two of the names differ in nothing else */
    struct stat image_status;
};

static bool host_error(const struct extraction *job, const char *name, const char *cause)
{
    if (job->folder_name)
        cli_error("%s/%s: %s", job->folder_name, name, cause);
    else
        cli_error("%s: %s", name, cause);
    return false;
}

static bool may_write(const struct extraction *job, const char *name)
{
    struct stat status;
    if (fstatat(job->folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT || host_error(job, name, strerror(errno));
    if (hostfile_same(&status, &job->image_status))
        return host_error(job, name, "that is the image itself; write somewhere else");
    if (S_ISDIR(status.st_mode))
        return host_error(job, name, "a folder is in the way; write somewhere else");
    if (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode))
        return host_error(job, name,
                          "a device, pipe or socket is in the way; write somewhere else");
    return job->force || host_error(job, name, "the file already exists; use -f to replace it");
}

static bool save(const struct extraction *job, const char *name, const struct hostfile *file)
{
    int error = hostfile_write(job->folder, name, file, job->force);
    return !error || host_error(job, name, strerror(-error));
}

static bool read_file(const struct extraction *job, const struct dzfs_stat *file, void *data)
{
    image_check_end(job->image, file);
    return image_read(job->image, file, data);
}

static bool save_file(const struct extraction *job, const struct dzfs_stat *file, const void *data,
                      const char *name)
{
    time_t modified = clock_to_host(&job->clock, file->meta.modified);
    struct hostfile copy = {
        .data = data, .size = file->size, .modified = file->meta.modified.year ? &modified : NULL};
    return save(job, name, &copy);
}

/* On FAT, as on an SD card, abc and ABC are one file: the second must not replace the first. */
static bool has_own_name(const struct extraction *job, size_t index)
{
    const char *name = job->selection.files[index].name;
    if (!job->case_matters)
        return true;
    for (size_t i = 0; i < index; i++) {
        const char *earlier = job->selection.files[i].name;
        if (strcasecmp(earlier, name) == 0 && hostfile_confused(job->folder, earlier, name))
            return host_error(job, name,
                              "the folder ignores case, and another file has taken that name; "
                              "copy this one with -o");
    }
    return true;
}

static int compare_ignoring_case(const void *a, const void *b)
{
    return strcasecmp(*(const char *const *)a, *(const char *const *)b);
}

static bool case_matters(const struct selection *selection)
{
    const char *names[DZFS_MAX_FILES + 1];
    for (size_t i = 0; i < selection->count; i++)
        names[i] = selection->files[i].name;
    qsort((void *)names, selection->count, sizeof *names, compare_ignoring_case);
    for (size_t i = 1; i < selection->count; i++)
        if (strcasecmp(names[i - 1], names[i]) == 0)
            return true;
    return false;
}

static bool save_manifest(const struct extraction *job)
{
    for (size_t i = 0; i < job->selection.count; i++) {
        const struct dzfs_stat *file = &job->selection.files[i];
        size_t length = strlen(file->name);
        if (length > DZFS_NAME_MAX || memcmp(file->name, file->stored_name, length) != 0)
            cli_warning("%s: %s: this name is escaped, and cannot be rebuilt as it is on the disk",
                        job->image->path, file->name);
    }
    struct dzfs_info info;
    dzfs_get_info(job->image->volume, &info);
    char *text = manifest_format(&info, &job->selection);
    if (!text)
        return host_error(job, MANIFEST_NAME, strerror(ENOMEM));
    bool saved = save(job, MANIFEST_NAME, &(struct hostfile){.data = text, .size = strlen(text)});
    free(text);
    return saved;
}

/* Like mkdir -p. Whatever fails here, opening the folder reports. */
static void make_parents(const char *folder)
{
    char *path = strdup(folder);
    for (char *slash = path; slash && *slash && (slash = strchr(slash + 1, '/')) && slash[1];) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
    free(path);
}

/* Sets `*created` if the folder is new, and so empty. */
static bool open_folder(struct extraction *job, bool *created)
{
    *created = false;
    if (!job->folder_name)
        return true;
    make_parents(job->folder_name);
    *created = mkdir(job->folder_name, 0777) == 0;
    if (*created || errno == EEXIST)
        job->folder = open(job->folder_name, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (job->folder < 0)
        cli_error("%s: %s", job->folder_name, strerror(errno));
    return job->folder >= 0;
}

static bool extract_all(struct extraction *job, bool manifest)
{
    bool created;
    if (!open_folder(job, &created))
        return false;
    bool good = created || !manifest || may_write(job, MANIFEST_NAME);
    for (size_t i = 0; i < job->selection.count && !created; i++)
        good = may_write(job, job->selection.files[i].name) && good;
    if (!good)
        return false;

    /* A file that cannot be read, or named, is no reason to leave the others behind. */
    job->case_matters = case_matters(&job->selection);
    uint8_t data[DZFS_READ_MAX];
    for (size_t i = 0; i < job->selection.count; i++) {
        const struct dzfs_stat *file = &job->selection.files[i];
        if (!has_own_name(job, i) || !read_file(job, file, data))
            good = false;
        else if (!save_file(job, file, data, file->name))
            return false;
    }
    return (!manifest || save_manifest(job)) && good;
}

static bool pour(const struct extraction *job, const char *path, const void *data, size_t size)
{
    FILE *stream = fopen(path, "we");
    bool written = stream && fwrite(data, 1, size, stream) == size;
    if (stream && fclose(stream) != 0)
        written = false;
    return written || host_error(job, path, strerror(errno));
}

/* /dev/stdout and the like, which lead to a file when the output is redirected. */
static bool is_standard_output(const struct extraction *job, const char *path)
{
    struct stat named, output;
    return strcmp(path, "-") == 0 ||
           (stat(path, &named) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
            S_ISREG(output.st_mode) && hostfile_same(&named, &output) &&
            !hostfile_same(&named, &job->image_status));
}

static bool extract_one(const struct extraction *job, const char *path)
{
    const struct dzfs_stat *file = job->selection.files;
    uint8_t data[DZFS_READ_MAX];
    if (job->selection.count != 1) {
        cli_error("%s: -o takes one file, but %zu match; use -C for a folder", job->image->path,
                  job->selection.count);
        return false;
    }
    if (!read_file(job, file, data))
        return false;
    if (is_standard_output(job, path)) {
        fwrite(data, 1, file->size, stdout);
        return true;
    }

    /* The user chose this path, so a link is followed, and a terminal or a pipe is written to. */
    struct stat status;
    if (stat(path, &status) == 0 && (S_ISCHR(status.st_mode) || S_ISFIFO(status.st_mode)))
        return pour(job, path, data, file->size);
    char *target = job->force ? realpath(path, NULL) : NULL;
    bool good = may_write(job, target ? target : path) &&
                save_file(job, file, data, target ? target : path);
    free(target);
    return good;
}

static int get(struct image *image, void *context)
{
    struct extraction *job = context;
    const char *output = cli_value(image->args, "output");
    unsigned flags = SELECT_HIDDEN | (cli_has(image->args, "deleted") ? SELECT_DELETED : 0U);
    job->image = image;
    if (stat(image->path, &job->image_status) != 0)
        return image_status(image, NULL, -errno);
    bool good =
        select_files(image, flags, &job->selection) &&
        (output ? extract_one(job, output) : extract_all(job, cli_has(image->args, "manifest")));
    if (job->folder >= 0)
        close(job->folder);
    free(job->selection.files);
    return good ? CLI_DONE : CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    if (cli_has(args, "output") && (cli_has(args, "directory") || cli_has(args, "manifest")))
        return cli_usage_error(args, "-o cannot be used with -C or --manifest");
    if (cli_has(args, "deleted") && cli_has(args, "manifest"))
        return cli_usage_error(args, "a manifest cannot list deleted files");
    struct extraction job = {.folder_name = cli_value(args, "directory"),
                             .folder = AT_FDCWD,
                             .force = cli_has(args, "force")};
    return clock_start(&job.clock) ? image_run(args, 0, get, &job) : CLI_FAILED;
}

static const struct cli_option options[] = {
    {"directory", 'C', "DIR", "write into this folder, creating it if need be"},
    {"output", 'o', "FILE", "write the one file here; - is standard output"},
    {"manifest", 'm', NULL,
     "also write " MANIFEST_NAME ", so that mkfs --from can rebuild the disk"},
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
