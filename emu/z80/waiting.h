/* Recognises loops that can only wait: those whose instructions write nothing but A and F. */
#ifndef EMU_Z80_WAITING_H
#define EMU_Z80_WAITING_H

#include "emu/z80/z80.h"

/* Sets loop->ticks to those of one pass if the loop writes only A and F, and otherwise to 0. */
void z80_examine_loop(struct z80_loop *loop);

#endif
