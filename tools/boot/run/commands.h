#ifndef TOOLS_BOOT_RUN_COMMANDS_H
#define TOOLS_BOOT_RUN_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command run_command;

#endif
