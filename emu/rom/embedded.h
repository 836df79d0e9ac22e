/* What embed.sh makes of each model's ROM and include file. */
#ifndef EMU_ROM_EMBEDDED_H
#define EMU_ROM_EMBEDDED_H

#include "emu/rom/builtin.h"

extern const uint8_t mark1_rom[BUILTIN_ROM_SIZE], mark2_rom[BUILTIN_ROM_SIZE],
    mark3_rom[BUILTIN_ROM_SIZE];
extern const struct rom_symbol mark1_symbols[], mark2_symbols[], mark3_symbols[];

#endif
