/* The commands that run the emulator or its disk controller. */
#ifndef TOOLS_MACHINE_COMMANDS_H
#define TOOLS_MACHINE_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command boot_command, verify_command, serve_command;

#endif
