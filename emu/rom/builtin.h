/* The built-in ROM: a kernel and shell for the Mark III, which the build assembles from rom.asm. */
#ifndef EMU_ROM_BUILTIN_H
#define EMU_ROM_BUILTIN_H

#include <stdint.h>

#define BUILTIN_ROM_SIZE 16384

extern const uint8_t builtin_rom[BUILTIN_ROM_SIZE];

#endif
