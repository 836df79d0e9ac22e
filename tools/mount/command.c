/* The two command lines that mount an image: ours, and the one that mount(8) gives a helper. */
#include "tools/image/image.h"
#include "tools/mount/commands.h"
#include "tools/mount/run.h"

#define OPTIONS_HELP "such as ro,uid=1000; dzfs-mount(1) lists them"

static int run_mount(const struct cli_args *args)
{
    struct mount_options options;
    if (!mount_read_options(args, false, &options) ||
        !cli_number(args, "partition", 1, DZFS_MAX_PARTITIONS, &options.partition))
        return CLI_USAGE;
    if (cli_has(args, "all-slots"))
        options.flags |= MOUNT_ALL_SLOTS;
    options.foreground = cli_has(args, "foreground");
    return mount_run(&options);
}

const struct cli_command mount_command = {
    .name = "mount",
    .operands = "IMAGE DIR",
    .summary = "show an image's files in a folder, until it is unmounted",
    .options =
        (const struct cli_option[]){
            {"options", 'o', "LIST", OPTIONS_HELP},
            {"foreground", 'f', NULL, "stay in the foreground; Ctrl-C unmounts"},
            PARTITION_OPTION,
            ALL_SLOTS_OPTION,
            {0},
        },
    .min_operands = 2,
    .max_operands = 2,
    .run = run_mount,
};

static int run_helper(const struct cli_args *args)
{
    struct mount_options options;
    if (!mount_read_options(args, cli_has(args, "sloppy"), &options))
        return CLI_USAGE;
    options.fake = cli_has(args, "fake");
    return mount_run(&options);
}

const struct cli_command mount_helper_command = {
    .name = "mount",
    .operands = "IMAGE DIR",
    .summary = "mount a DZFS image, for mount(8)",
    .options =
        (const struct cli_option[]){
            {"options", 'o', "LIST", OPTIONS_HELP},
            {"fake", 'f', NULL, "check the image and the options, and mount nothing"},
            {"sloppy", 's', NULL, "pass over unknown mount options"},
            {"no-mtab", 'n', NULL, "ignored"},
            {"verbose", 'v', NULL, "ignored"},
            {"types", 't', "TYPE", "ignored"},
            {0},
        },
    .min_operands = 2,
    .max_operands = 2,
    .run = run_helper,
};
