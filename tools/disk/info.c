/* dzfs info: describe a disk. */
#include "tools/advice/advice.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/disk/romwbw.h"
#include "tools/image/values.h"

#include <inttypes.h>

static void print_json(const struct dzfs_info *info, const struct dzfs_problem *note)
{
    struct json json = {0};
    char serial[sizeof "12345678"];
    (void)snprintf(serial, sizeof serial, "%08" PRIX32, info->serial);
    json_begin_object(&json, NULL);
    json_string(&json, "label", info->label);
    json_string(&json, "serial", serial);
    json_time(&json, "created", info->created);
    json_number(&json, "size", info->size);
    json_number(&json, "files", info->files);
    json_number(&json, "deleted", info->deleted);
    json_number(&json, "free_slots", info->free_slots);
    json_number(&json, "partitions", info->partitions);
    if (note) {
        json_begin_array(&json, "notes");
        json_begin_object(&json, NULL);
        json_string(&json, "code", note->code);
        json_string(&json, "message", note->message);
        json_end_object(&json);
        json_end_array(&json);
    }
    json_end_object(&json);
}

static void print_text(const struct dzfs_info *info, const struct dzfs_problem *note)
{
    char size[SIZE_TEXT];
    printf("Format:      DZFSV1\nLabel:       %s\nSerial:      %08" PRIX32 "\nCreated:     ",
           info->label, info->serial);
    put_time(info->created);
    printf("\nSize:        %s\nPartitions:  %u\nFiles:       %u\nDeleted:     %u\n"
           "Free slots:  %u of %u\n",
           size_format(info->size, size), info->partitions, info->files, info->deleted,
           info->free_slots, info->slots);
    if (note)
        printf("Note:        %s [%s]\n", note->message, note->code);
}

static int describe(struct image *image, void *unused)
{
    (void)unused;
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    struct dzfs_problem note;
    bool has_note = advice_cannot_save(image->volume, &note);
    (cli_has(image->args, "json") ? print_json : print_text)(&info, has_note ? &note : NULL);
    return CLI_DONE;
}

static int run(const struct cli_args *args)
{
    struct image image = {.args = args, .path = args->operands[0]};
    unsigned flags = 0;
    uint32_t partition;
    if (!image_options(args, &flags, &partition))
        return CLI_USAGE;
    int error = image_open(&image, flags, partition);
    if (error == DZFS_E_NOT_DZFS && romwbw_describe(image.path, cli_has(args, "json")))
        return CLI_DONE;
    return error ? image_status(&image, NULL, error) : image_work(&image, describe, NULL);
}

static const struct cli_option options[] = {JSON_OPTION, PARTITION_OPTION, {0}};

const struct cli_command info_command = {
    .name = "info",
    .operands = "IMAGE",
    .summary = "describe a disk",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
