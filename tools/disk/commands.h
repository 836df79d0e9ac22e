/* The commands that work on an image without mounting or booting it. */
#ifndef TOOLS_DISK_COMMANDS_H
#define TOOLS_DISK_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command mkfs_command, info_command, ls_command, cat_command, put_command,
    get_command, cp_command, diff_command, rm_command, mv_command, attr_command, label_command,
    undelete_command, compact_command, resize_command, fsck_command, card_command;

#endif
