#include "dzfs/layout/text.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/image/copies.h"

#include <stdlib.h>
#include <string.h>

/* As diff(1) has them. */
enum {
    DIFF_SAME = 0,
    DIFF_DIFFERENT = 1,
    DIFF_TROUBLE = 2
};

/* One partition of one of the disks. A partition that the disk lacks is empty. */
struct side {
    struct dzfs_info info;
    struct copies copies;
};

struct comparison {
    struct json *json; /* NULL for text */
    uint32_t partition;
    bool name_partitions, differs;
};

enum property {
    SIZE,
    TYPE,
    ATTRIBUTES,
    LOAD,
    CREATED,
    MODIFIED,
    PROPERTIES
};

static const char *const property_names[PROPERTIES] = {"size", "type",    "attributes",
                                                       "load", "created", "modified"};

static void describe(const struct dzfs_stat *file, char texts[PROPERTIES][DZFS_TIME_SIZE])
{
    (void)snprintf(texts[SIZE], DZFS_TIME_SIZE, "%u", file->size);
    (void)snprintf(texts[TYPE], DZFS_TIME_SIZE, "%s", dzfs_type_name(file->meta.type));
    if (!*dzfs_format_attributes(file->meta.attributes, texts[ATTRIBUTES]))
        memcpy(texts[ATTRIBUTES], "-", sizeof "-");
    (void)snprintf(texts[LOAD], DZFS_TIME_SIZE, "%04X", file->meta.load);
    if (!dzfs_format_time(file->meta.created, texts[CREATED]))
        memcpy(texts[CREATED], "?", sizeof "?");
    if (!dzfs_format_time(file->meta.modified, texts[MODIFIED]))
        memcpy(texts[MODIFIED], "?", sizeof "?");
}

static void begin_difference(struct comparison *job, const char *change, const char *name)
{
    job->differs = true;
    if (job->json) {
        json_begin_object(job->json, NULL);
        json_string(job->json, "change", change);
        json_string(job->json, "name", name);
        json_number(job->json, "partition", job->partition);
        return;
    }
    if (job->name_partitions)
        printf("partition %u: ", job->partition);
    printf("%-8s %s", change, name ? name : "");
}

static void end_difference(const struct comparison *job, const struct copy *old,
                           const struct copy *new)
{
    if (!job->json) {
        putchar('\n');
        return;
    }
    if (old)
        json_file(job->json, "old", &old->file);
    if (new)
        json_file(job->json, "new", &new->file);
    json_end_object(job->json);
}

/* Reports a property of the whole disk, if it differs. */
static void compare_texts(struct comparison *job, const char *what, const char *old,
                          const char *new)
{
    if (strcmp(old, new) == 0)
        return;
    begin_difference(job, what, NULL);
    if (job->json) {
        json_string(job->json, "old", old);
        json_string(job->json, "new", new);
    } else {
        printf("\"%s\" -> \"%s\"", old, new);
    }
    end_difference(job, NULL, NULL);
}

static void compare_files(struct comparison *job, const struct copy *old, const struct copy *new)
{
    char before[PROPERTIES][DZFS_TIME_SIZE] = {0}, after[PROPERTIES][DZFS_TIME_SIZE] = {0};
    describe(&old->file, before);
    describe(&new->file, after);
    size_t common = 0;
    while (common < old->size && common < new->size && old->data[common] == new->data[common])
        common++;
    bool data_differs = common < old->size || common < new->size;
    if (!data_differs && memcmp(before, after, sizeof before) == 0)
        return;

    begin_difference(job, "changed", old->file.name);
    if (job->json)
        json_begin_array(job->json, "fields");
    if (data_differs && job->json)
        json_string(job->json, NULL, "contents");
    else if (data_differs)
        printf(": contents from offset %zu", common);
    const char *separator = data_differs ? "," : ":";
    for (size_t i = 0; i < PROPERTIES; i++) {
        if (strcmp(before[i], after[i]) == 0)
            continue;
        if (job->json)
            json_string(job->json, NULL, property_names[i]);
        else
            printf("%s %s %s -> %s", separator, property_names[i], before[i], after[i]);
        separator = ",";
    }
    if (job->json)
        json_end_array(job->json);
    end_difference(job, old, new);
}

static void compare_partition(struct comparison *job, const struct copies *olds,
                              const struct copies *news)
{
    for (size_t i = 0; i < olds->count; i++) {
        const struct copy *old = &olds->items[i];
        const struct copy *new = copies_find(news, old->file.name);
        if (new) {
            compare_files(job, old, new);
        } else {
            begin_difference(job, "removed", old->file.name);
            end_difference(job, old, NULL);
        }
    }
    for (size_t i = 0; i < news->count; i++) {
        const struct copy *new = &news->items[i];
        if (!copies_find(olds, new->file.name)) {
            begin_difference(job, "added", new->file.name);
            end_difference(job, NULL, new);
        }
    }
}

static int read_side(struct image *image, void *context)
{
    struct side *side = context;
    struct selection selection;
    dzfs_get_info(image->volume, &side->info);
    bool good = select_matching(image, NULL, 0, SELECT_HIDDEN, &selection) &&
                copies_read(&side->copies, image, &selection, NULL);
    free(selection.files);
    return good ? CLI_DONE : CLI_FAILED;
}

/* Reads the partition that was asked for, or else all that the disk has. */
static bool read_disk(const struct cli_args *args, const char *path, uint32_t only,
                      struct side sides[DZFS_MAX_PARTITIONS])
{
    struct image image = {.args = args, .path = path};
    for (uint32_t i = 0;
         i == 0 || (!only && i < sides[0].info.partitions && i < DZFS_MAX_PARTITIONS); i++)
        if (image_status(&image, NULL, image_open(&image, 0, only ? only : i + 1)) != CLI_DONE ||
            image_work(&image, read_side, &sides[i]) != CLI_DONE)
            return false;
    return true;
}

static bool compare_disks(const struct cli_args *args, uint32_t only, const struct side *olds,
                          const struct side *news)
{
    struct json json = {0};
    struct comparison job = {.json = cli_has(args, "json") ? &json : NULL,
                             .partition = only ? only : 1};
    if (job.json) {
        json_begin_object(&json, NULL);
        json_begin_array(&json, "differences");
    }
    compare_texts(&job, "label", olds->info.label, news->info.label);
    job.name_partitions = !only && (olds->info.partitions > 1 || news->info.partitions > 1);
    for (size_t i = 0; i < DZFS_MAX_PARTITIONS; i++, job.partition++)
        compare_partition(&job, &olds[i].copies, &news[i].copies);
    if (job.json) {
        json_end_array(&json);
        json_bool(&json, "same", !job.differs);
        json_end_object(&json);
    }
    return job.differs;
}

static int run(const struct cli_args *args)
{
    unsigned flags = 0;
    uint32_t only;
    if (!image_options(args, &flags, &only))
        return CLI_USAGE;
    struct side olds[DZFS_MAX_PARTITIONS] = {0}, news[DZFS_MAX_PARTITIONS] = {0};
    int status = DIFF_TROUBLE;
    if (read_disk(args, args->operands[0], only, olds) &&
        read_disk(args, args->operands[1], only, news))
        status = compare_disks(args, only, olds, news) ? DIFF_DIFFERENT : DIFF_SAME;
    for (size_t i = 0; i < DZFS_MAX_PARTITIONS; i++) {
        copies_free(&olds[i].copies);
        copies_free(&news[i].copies);
    }
    return status;
}

static const struct cli_option options[] = {
    JSON_OPTION,
    {"partition", 0, "N", "compare only partition N of two Mark I cards"},
    {0},
};

const struct cli_command diff_command = {
    .name = "diff",
    .operands = "IMAGE IMAGE",
    .summary = "show how two disks differ",
    .options = options,
    .min_operands = 2,
    .max_operands = 2,
    .output_status = DIFF_TROUBLE,
    .run = run,
};
