#ifndef TOOLS_MOUNT_COMMANDS_H
#define TOOLS_MOUNT_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command mount_command;

/* The same, with the command line that mount(8) gives its helpers. */
extern const struct cli_command mount_helper_command;

/* What umount(8) runs. */
extern const struct cli_command unmount_helper_command;

#endif
