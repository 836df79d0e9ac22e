#ifndef TOOLS_BOOT_COMMANDS_H
#define TOOLS_BOOT_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command boot_command;

#endif
