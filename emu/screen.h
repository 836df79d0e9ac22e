/* What a machine's screen shows, worked out only when someone looks. */
#ifndef EMU_SCREEN_H
#define EMU_SCREEN_H

#include "emu/chips/tms9918.h"
#include "emu/machine.h"

/*
 * Draws the next whole frame, with any changes that the guest makes in the middle of it, by running
 * a copy of the machine. The board must have a video chip. False if memory ran out.
 */
bool screen_next_frame(const struct machine *machine, struct tms9918_picture *picture);

#endif
