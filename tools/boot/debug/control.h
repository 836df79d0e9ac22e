/* The steps that stop the guest and let it go on. Each returns as player.h says. */
#ifndef TOOLS_BOOT_DEBUG_CONTROL_H
#define TOOLS_BOOT_DEBUG_CONTROL_H

#include "tools/boot/player.h"

bool control_break(struct player *player, const struct step *step);
bool control_watch(struct player *player, const struct step *step);
bool control_delete(struct player *player, const struct step *step);
bool control_step(struct player *player, const struct step *step); /* and stepi */
bool control_next(struct player *player, const struct step *step);
bool control_back(struct player *player, const struct step *step);
bool control_continue(struct player *player, const struct step *step);

#endif
