/* David Asta's dastaZ80, in the four forms that released dzOS ROMs expect. */
#ifndef EMU_BOARDS_DASTAZ80_H
#define EMU_BOARDS_DASTAZ80_H

#include "emu/board.h"

extern const struct board mark1_board, mark1_sd_board, mark2_board, mark3_board;

#endif
