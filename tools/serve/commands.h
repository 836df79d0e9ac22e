#ifndef TOOLS_SERVE_COMMANDS_H
#define TOOLS_SERVE_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command serve_command;

#endif
