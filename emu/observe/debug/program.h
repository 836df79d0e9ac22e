/*
 * Tells a program from dzOS. In every release, and in the built-in ROMs, the system's code lies
 * below 4000, and its shell starts a program with JP (HL).
 */
#ifndef EMU_OBSERVE_DEBUG_PROGRAM_H
#define EMU_OBSERVE_DEBUG_PROGRAM_H

#include "emu/z80/z80.h"

enum {
    SYSTEM_END = 0x4000,
    OPCODE_JP_HL = 0xE9
};

static inline bool is_system_address(uint16_t address)
{
    return address < SYSTEM_END;
}

/* Whether the step just made went from the shell to a program's first instruction. */
static inline bool step_starts_program(const struct z80 *cpu, const struct z80_step *step)
{
    return is_system_address(step->pc) && !is_system_address(cpu->regs.pc) &&
           step->kind == Z80_INSTRUCTION && z80_peek(cpu, step->pc) == OPCODE_JP_HL;
}

#endif
