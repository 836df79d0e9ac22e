/* Carries out the steps of `dzfs boot --script`. */
#ifndef TOOLS_BOOT_DEBUG_SCRIPT_RUN_H
#define TOOLS_BOOT_DEBUG_SCRIPT_RUN_H

#include "tools/boot/player.h"

/* `path` is for messages. Returns as player.h says. */
bool script_run(struct player *player, const struct script *script, const char *path);

#endif
