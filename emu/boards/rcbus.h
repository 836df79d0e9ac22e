/* An RCBus Z80 system for RomWBW: 512 KiB each of ROM and RAM, an SIO/2, IDE and a DS1302. */
#ifndef EMU_BOARDS_RCBUS_H
#define EMU_BOARDS_RCBUS_H

#include "emu/board.h"

extern const struct board rcbus_board;

#endif
