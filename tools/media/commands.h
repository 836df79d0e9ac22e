#ifndef TOOLS_MEDIA_COMMANDS_H
#define TOOLS_MEDIA_COMMANDS_H

#include "tools/cli/command.h"

extern const struct cli_command view_command;

#endif
