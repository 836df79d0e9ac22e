/* The Z80's registers by name. */
#ifndef EMU_OBSERVE_DEBUG_REGISTERS_H
#define EMU_OBSERVE_DEBUG_REGISTERS_H

#include "emu/z80/z80.h"

struct z80_register {
    const char *name; /* in upper case, such as "A", "IXH" or "HL'" */
    uint8_t word;     /* private: which 16-bit register holds it, and from which bit */
    uint8_t shift;
    uint8_t bits; /* 8 or 16 */
};

/* Takes either case. NULL if there is none of that name. */
const struct z80_register *z80_register_named(const char *name);

uint16_t z80_register_get(const struct z80 *cpu, const struct z80_register *reg);

/* Setting PC also ends a HALT. */
void z80_register_set(struct z80 *cpu, const struct z80_register *reg, uint16_t value);

#endif
