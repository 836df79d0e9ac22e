/* The machine in real time, with a person at a terminal or, under --raw, a program on a pipe. */
#ifndef TOOLS_BOOT_INTERACTIVE_H
#define TOOLS_BOOT_INTERACTIVE_H

#include "tools/boot/options.h"
#include "tools/boot/player.h"

/* Says what is running, and how to get out. */
void interactive_greet(const struct firmware *firmware, const struct session_options *options);

/*
 * Runs until the user quits, a pipe's input is used up, the guest halts or the run is over. Returns
 * as player.h says.
 */
bool interactive_run(struct player *player, const struct session_options *options);

#endif
