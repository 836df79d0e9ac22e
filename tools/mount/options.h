/* What a mount's command line asks for. */
#ifndef TOOLS_MOUNT_OPTIONS_H
#define TOOLS_MOUNT_OPTIONS_H

#include "tools/cli/command.h"

enum mount_flag {
    MOUNT_READ_ONLY = 1 << 0,
    MOUNT_SYNC = 1 << 1,
    MOUNT_ALL_SLOTS = 1 << 2,
    MOUNT_DELETED = 1 << 3,
    MOUNT_ALLOW_OTHER = 1 << 4,
    MOUNT_AUTO_UNMOUNT = 1 << 5,
    MOUNT_NO_EXEC = 1 << 6,
    MOUNT_FLUSH = 1 << 7,
    MOUNT_NO_EDITORS = 1 << 8,
};

struct mount_options {
    const char *image, *folder;
    unsigned flags; /* enum mount_flag bits */
    uint32_t uid, gid, umask, partition;
    bool foreground;
    bool fake; /* check everything, and mount nothing */
};

/*
 * Reads the operands and every -o list. With `sloppy`, unknown options are passed over. Returns
 * false after reporting a usage error.
 */
bool mount_read_options(const struct cli_args *args, bool sloppy, struct mount_options *options);

#endif
