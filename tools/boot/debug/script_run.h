/* Carries out the steps of dzfs-script(5). A bool is returned as player.h says. */
#ifndef TOOLS_BOOT_DEBUG_SCRIPT_RUN_H
#define TOOLS_BOOT_DEBUG_SCRIPT_RUN_H

#include "tools/boot/player.h"

bool step_run(struct player *player, const struct step *step);

/* `path` is for messages. A stop is the script's to deal with, so it brings up no prompt. */
bool script_run(struct player *player, const struct script *script, const char *path);

/*
 * Sets the breakpoints and watchpoints that a script starts with, for a command that starts a
 * program before the script runs. Call it at the program's first instruction.
 */
void script_set_first_stops(struct player *player, const struct script *script);

#endif
