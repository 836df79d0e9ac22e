/*
 * The helper that umount(8) runs. The kernel unmounts without waiting for a FUSE daemon, so this
 * puts everything on the medium first, and then hands the job back.
 */
#include "tools/cli/output.h"
#include "tools/mount/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const struct cli_option options[] = {
    {"force", 'f', NULL, "do not sync, and cut off programs that have files open"},
    {"lazy", 'l', NULL, "do not sync, and detach the folder even if it is in use"},
    {"no-mtab", 'n', NULL, "passed to umount"},
    {"read-only", 'r', NULL, "passed to umount"},
    {"verbose", 'v', NULL, "passed to umount"},
    {"namespace", 'N', "NAMESPACE", "passed to umount"},
    {"types", 't', "TYPE", "ignored"},
    {0},
};

#define OPTION_COUNT (sizeof options / sizeof *options - 1)

/* Returns 0 or an errno. */
static int sync_mount(const struct cli_args *args)
{
    int folder = cli_has(args, "namespace") ? -1 : open(args->operands[0], O_RDONLY | O_DIRECTORY);
    if (folder < 0) {
        /* The daemon is dead or out of our reach, but the host has every file that was closed. */
        sync();
        return 0;
    }
    int error = fsync(folder) == 0 ? 0 : errno;
    close(folder);
    return error;
}

/* Returns only if umount cannot be run. */
static void hand_back(const struct cli_args *args)
{
    char letters[OPTION_COUNT + sizeof "-i"] = "-i"; /* with no helper, this time */
    size_t length = strlen(letters);
    for (const struct cli_option *option = options; option->name; option++)
        if (!option->value && cli_has(args, option->name))
            letters[length++] = option->letter;

    const char *namespace = cli_value(args, "namespace");
    if (namespace)
        execlp("umount", "umount", letters, "-N", namespace, "--", args->operands[0], (char *)NULL);
    else
        execlp("umount", "umount", letters, "--", args->operands[0], (char *)NULL);
}

static int run_unmount(const struct cli_args *args)
{
    /* These two are the way out of a mount that is stuck, so they must not wait for it. */
    int error = cli_has(args, "lazy") || cli_has(args, "force") ? 0 : sync_mount(args);
    if (error) {
        cli_error("%s: still mounted, as changes cannot be stored: %s; 'umount -l' gives them up",
                  args->operands[0], strerror(error));
        return CLI_FAILED;
    }
    hand_back(args);
    cli_error("cannot run umount: %s", strerror(errno));
    return CLI_FAILED;
}

const struct cli_command unmount_helper_command = {
    .name = "umount",
    .operands = "DIR",
    .summary = "put a mounted image's changes on the medium and unmount it, for umount(8)",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_unmount,
};
