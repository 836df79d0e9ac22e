#ifndef TOOLS_VERIFY_COMMANDS_H
#define TOOLS_VERIFY_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command verify_command;

#endif
