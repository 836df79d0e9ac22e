/* Keys from a pipe or a file on standard input. */
#ifndef TOOLS_BOOT_PIPED_H
#define TOOLS_BOOT_PIPED_H

#include "tools/boot/player.h"

/*
 * Types them all, and finishes. The machine stands still while it waits for input, so the run does
 * not depend on when the bytes arrive. Returns as player.h says.
 */
bool piped_run(struct player *player);

#endif
