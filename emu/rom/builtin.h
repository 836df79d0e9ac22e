/* The built-in ROMs: a kernel and shell for each dastaZ80, which the build assembles. */
#ifndef EMU_ROM_BUILTIN_H
#define EMU_ROM_BUILTIN_H

#include <stdint.h>

#define BUILTIN_ROM_SIZE 16384

struct rom_symbol {
    const char *name;
    uint16_t value;
};

struct builtin_rom_info {
    const char *machine; /* its board's name */
    const uint8_t *bytes;
    const char *release;              /* the real ROM that has the same addresses */
    const struct rom_symbol *symbols; /* the addresses in its include file, up to a NULL name */
};

/* NULL if that machine has no built-in ROM. */
const struct builtin_rom_info *builtin_rom_for(const char *machine);

#endif
