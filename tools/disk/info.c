#include "dzfs/foreign.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/disk/listing.h"
#include "tools/disk/values.h"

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

static uint64_t in_bytes(uint32_t sectors)
{
    return (uint64_t)sectors * DZFS_SECTOR_SIZE;
}

static void print_romwbw_json(const struct dzfs_romwbw *disk, uint64_t size)
{
    printf("{\"format\":\"RomWBW\",\"layout\":\"%s\",\"size\":%" PRIu64 ",\"slices\":[",
           disk->layout, size);
    for (uint32_t i = 0; i < disk->count; i++)
        printf("%s{\"slice\":%u,\"offset\":%" PRIu64 ",\"size\":%" PRIu64
               ",\"formatted\":%s,\"bootable\":%s}",
               i ? ",\n" : "", i, in_bytes(disk->slices[i].first_sector),
               in_bytes(disk->slice_sectors), disk->slices[i].formatted ? "true" : "false",
               disk->slices[i].bootable ? "true" : "false");
    puts("]}");
}

static void print_romwbw_text(const struct dzfs_romwbw *disk, uint64_t size)
{
    char text[SIZE_TEXT];
    printf("Format:      RomWBW, not DZFS\nLayout:      %s\nSize:        %s\n", disk->layout,
           size_format(size, text));
    printf("Slices:      %u of %s each\n\nSlice   Sector  Byte offset  Contents\n", disk->count,
           size_format(in_bytes(disk->slice_sectors), text));
    for (uint32_t i = 0; i < disk->count; i++) {
        const struct dzfs_romwbw_slice *slice = &disk->slices[i];
        printf("%5u  %7u  %11" PRIu64 "  %s, %s\n", i, slice->first_sector,
               in_bytes(slice->first_sector), slice->formatted ? "CP/M" : "unformatted",
               slice->bootable ? "bootable" : "does not boot");
    }
    puts("\nFor the files, use cpmtools (cpmls, cpmcp) with RomWBW's diskdefs and these offsets.");
}

/* Returns false, having printed nothing, for any other kind of disk. */
static bool describe_romwbw(const struct cli_args *args)
{
    struct dzfs_device *device;
    struct dzfs_romwbw disk;
    if (dzfs_device_open(args->operands[0], false, &device))
        return false;
    bool found = dzfs_romwbw_probe(device, &disk);
    if (found && cli_has(args, "json"))
        print_romwbw_json(&disk, dzfs_device_bytes(device));
    else if (found)
        print_romwbw_text(&disk, dzfs_device_bytes(device));
    dzfs_device_abandon(device);
    return found;
}

static int run(const struct cli_args *args)
{
    struct image image = {.args = args, .path = args->operands[0]};
    unsigned flags = 0;
    uint32_t partition;
    if (!image_options(args, &flags, &partition))
        return CLI_USAGE;
    int error = dzfs_open(image.path, flags, partition, &image.volume);
    if (error == DZFS_E_NOT_DZFS && describe_romwbw(args))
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
