/*
 * Nathan Dumont's Z80 Project Mark 2: 64 KiB of RAM that a supervisor PIC loads with the BIOS, an
 * SD card behind that PIC, a keyboard, a text display, a UART and a clock. The USB port is absent.
 */
#ifndef EMU_BOARDS_Z80PROJECT_H
#define EMU_BOARDS_Z80PROJECT_H

#include "emu/board.h"

extern const struct board z80project_board;

#endif
