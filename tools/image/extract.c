#include "tools/image/extract.h"

#include "tools/cli/output.h"
#include "tools/host/hostfile.h"
#include "tools/host/outfile.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    PATH_ROOM = PATH_MAX + DZFS_TEXT_SIZE
};

static bool report(const struct extraction *job, const char *path, const char *fault)
{
    if (fault && is_same_file(path, job->image))
        fault = "that is the image itself; write somewhere else";
    if (fault)
        cli_error("%s: %s", path, fault);
    return !fault;
}

static struct outfile describe(const struct extraction *job, const char *path)
{
    return (struct outfile){.path = path, .existing = job->force ? OUTFILE_FORCE : OUTFILE_KEEP};
}

static struct outfile describe_in_folder(const struct extraction *job, const char *name,
                                         char path[PATH_ROOM])
{
    (void)snprintf(path, PATH_ROOM, "%s%s%s", job->folder ? job->folder : "",
                   job->folder ? "/" : "", name);
    struct outfile file = describe(job, path);
    file.untrusted_name = true;
    return file;
}

static bool save(const struct extraction *job, struct outfile file, const struct copy *copy)
{
    time_t modified = clock_to_host(&job->clock, copy->file.meta.modified);
    file.modified = copy->file.meta.modified.year ? &modified : NULL;
    return report(job, file.path, outfile_write(&file, copy->data, copy->size));
}

bool extract_begin(const struct extraction *job)
{
    int error = job->folder ? hostfile_make_folder(job->folder) : 0;
    return report(job, job->folder, error ? strerror(-error) : NULL);
}

bool extract_check(const struct extraction *job, const char *name)
{
    char path[PATH_ROOM];
    struct outfile file = describe_in_folder(job, name, path);
    return report(job, path, outfile_check(&file));
}

static uint32_t hash_ignoring_case(const char *name)
{
    uint32_t hash = 0;
    while (*name)
        hash = hash * 31 + (uint32_t)tolower((unsigned char)*name++);
    return hash;
}

/* On FAT, as on an SD card, abc and ABC are one file: the second must not replace the first. */
static bool is_taken(const struct extraction *job, const char *name)
{
    uint32_t hash = hash_ignoring_case(name);
    for (size_t i = 0; i < job->count; i++)
        if (job->written[i].hash == hash && strcasecmp(job->written[i].name, name) == 0 &&
            hostfile_same_entry(job->folder ? job->folder : ".", job->written[i].name, name))
            return true;
    return false;
}

bool extract_file(struct extraction *job, const struct copy *copy)
{
    char path[PATH_ROOM];
    struct outfile file = describe_in_folder(job, copy->file.name, path);
    if (is_taken(job, copy->file.name))
        return report(job, path,
                      "the folder ignores case, and another file has taken that name; "
                      "copy this one with -o");
    if (!save(job, file, copy))
        return false;
    memcpy(job->written[job->count].name, copy->file.name, DZFS_TEXT_SIZE);
    job->written[job->count++].hash = hash_ignoring_case(copy->file.name);
    return true;
}

bool extract_to(const struct extraction *job, const struct copy *copy, const char *path)
{
    if (strcmp(path, "-") != 0)
        return save(job, describe(job, path), copy);
    fwrite(copy->data, 1, copy->size, stdout); /* cli_run() reports a failure */
    return true;
}
