/* How a step of a script, or a command at the prompt, fails. */
#ifndef TOOLS_BOOT_DEBUG_REPORT_H
#define TOOLS_BOOT_DEBUG_REPORT_H

#include "tools/boot/player.h"

/* Reports "SUBJECT: CAUSE", after the script's name and line if there is one. Always false. */
bool step_fail(struct player *player, const char *subject, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
