/* Which machine an unknown ROM is for, judged by the ports that it uses as it starts. */
#ifndef EMU_GUESS_H
#define EMU_GUESS_H

#include "emu/board.h"

/* NULL if the evidence is not clear. */
const struct board *guess_board(const uint8_t *rom, size_t size);

#endif
