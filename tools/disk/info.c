#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/disk/romwbw.h"
#include "tools/image/values.h"

#include <inttypes.h>

static void print_json(const struct dzfs_info *info)
{
    fputs("{\"label\":", stdout);
    cli_put_json(stdout, info->label);
    printf(",\"serial\":\"%08" PRIX32 "\",\"created\":", info->serial);
    put_json_time(info->created);
    printf(",\"size\":%" PRIu64
           ",\"files\":%u,\"deleted\":%u,\"free_slots\":%u,\"partitions\":%u}\n",
           info->size, info->files, info->deleted, info->free_slots, info->partitions);
}

static void print_text(const struct dzfs_info *info)
{
    char size[SIZE_TEXT];
    printf("Format:      DZFSV1\nLabel:       %s\nSerial:      %08" PRIX32 "\nCreated:     ",
           info->label, info->serial);
    put_time(info->created);
    printf("\nSize:        %s\nPartitions:  %u\nFiles:       %u\nDeleted:     %u\n"
           "Free slots:  %u of %u\n",
           size_format(info->size, size), info->partitions, info->files, info->deleted,
           info->free_slots, info->slots);
}

static int describe(struct image *image, void *unused)
{
    (void)unused;
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    if (cli_has(image->args, "json"))
        print_json(&info);
    else
        print_text(&info);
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
