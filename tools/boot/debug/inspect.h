/* The steps that show or change memory, registers and the screen. Each returns as player.h says. */
#ifndef TOOLS_BOOT_DEBUG_INSPECT_H
#define TOOLS_BOOT_DEBUG_INSPECT_H

#include "tools/boot/player.h"

bool inspect_load(struct player *player, const struct step *step);
bool inspect_poke(struct player *player, const struct step *step);
bool inspect_check(struct player *player, const struct step *step);
bool inspect_dump(struct player *player, const struct step *step);
bool inspect_screenshot(struct player *player, const struct step *step);
bool inspect_regs(struct player *player, const struct step *step);
bool inspect_list(struct player *player, const struct step *step);
bool inspect_setreg(struct player *player, const struct step *step);
bool inspect_checkreg(struct player *player, const struct step *step);

#endif
