/* The machine at a terminal. */
#ifndef TOOLS_BOOT_INTERACTIVE_H
#define TOOLS_BOOT_INTERACTIVE_H

#include "tools/boot/emulation.h"

/* Says how to get out. */
void interactive_greet(const struct firmware *firmware);

/* Runs until the user quits, the guest halts or the run is over. Returns an exit code. */
int interactive_run(struct emulation *emulation, bool turbo);

#endif
