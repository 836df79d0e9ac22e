/*
 * A throwaway disk in memory, for `dzfs run` and `dzfs boot FOLDER`. Listings and HEX are converted
 * on their way to it. Functions report their own errors, and return an exit code.
 */
#ifndef TOOLS_BOOT_RUN_SCRATCH_H
#define TOOLS_BOOT_RUN_SCRATCH_H

#include "tools/drives/disks.h"
#include "tools/image/convert.h"

// clang-format off
#define KEEP_OPTION {"keep", 0, "DIR", "copy the files that the guest saves to this folder"}
#define FOLDER_OPTIONS \
    {"bare", 0, NULL, "drop the extensions of a folder's files"}, BASIC_OPTION, KEEP_OPTION
// clang-format on

/* Start with it zeroed. */
struct scratch {
    const struct cli_args *args;
    struct sources sources; /* what is on the disk at first */
    struct converter converter;
    struct dzfs_device *device;
};

/* Gets ready for files to be added to `sources`. `name` is for messages. */
int scratch_begin(struct scratch *scratch, const struct cli_args *args, const char *name);

/* Reads and converts those files. */
int scratch_read(struct scratch *scratch);

/* Makes the disk, and opens `disks` with it in the first drive. */
int scratch_insert(struct scratch *scratch, struct disks *disks);

/*
 * As disks_open() on the operands. If they are one folder that is neither a card nor a mount, the
 * disk is a throwaway one with that folder's files.
 */
int scratch_open_operands(struct scratch *scratch, struct disks *disks,
                          const struct cli_args *args);

/*
 * Call it after disks_close(), whatever has happened. It names the files that the guest saved, or
 * keeps them under --keep, and frees everything. `status` is the run's so far.
 */
int scratch_end(struct scratch *scratch, int status);

#endif
