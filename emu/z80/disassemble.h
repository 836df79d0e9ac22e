/* Z80 instructions as Zilog's mnemonics, the undocumented ones included. */
#ifndef EMU_Z80_DISASSEMBLE_H
#define EMU_Z80_DISASSEMBLE_H

#include <stdint.h>

enum {
    Z80_LONGEST_INSTRUCTION = 4,
    Z80_TEXT_SIZE = 32
};

/* Writes the instruction that `code` holds at `address`, and returns its length. */
unsigned z80_disassemble(const uint8_t code[Z80_LONGEST_INSTRUCTION], uint16_t address,
                         char text[Z80_TEXT_SIZE]);

#endif
