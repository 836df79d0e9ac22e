#include "emu/z80/waiting.h"

#include "emu/z80/core.h"

struct cost {
    uint8_t length; /* 0 for an instruction that may write something else */
    uint8_t tstates;
    uint8_t fetches;
};

static struct cost harmless_cost(uint8_t opcode, uint8_t next)
{
    if (opcode == 0x3A) /* LD A,(nn) */
        return (struct cost){3, 13, 1};
    if (opcode >= 0x78 && opcode <= 0xBF) /* LD A,r and arithmetic on A */
        return (struct cost){1, opcode % 8 == REG_MEMORY ? 7 : 4, 1};
    if ((opcode & 0xC7) == 0xC6 || opcode == 0x3E) /* arithmetic with a constant; LD A,n */
        return (struct cost){2, 7, 1};
    if (opcode == 0x0A || opcode == 0x1A) /* LD A,(BC); LD A,(DE) */
        return (struct cost){1, 7, 1};
    if (opcode == 0x00 || (opcode & 0xE7) == 0x07 || opcode == 0x3C || opcode == 0x3D)
        return (struct cost){1, 4, 1};           /* NOP; the rotations of A; INC A; DEC A */
    if (opcode == PREFIX_BITS && next / 64 == 1) /* BIT */
        return (struct cost){2, next % 8 == REG_MEMORY ? 12 : 8, 2};
    return (struct cost){0};
}

void z80_examine_loop(struct z80_loop *loop)
{
    const uint8_t *code = (const uint8_t *)loop->code;
    bool relative = code[loop->length] < 0x40;
    loop->ticks = (relative ? 12 : 10) * TICK + 1;
    for (unsigned at = 0; at < loop->length;) {
        struct cost cost = harmless_cost(code[at], code[at + 1]);
        at += cost.length;
        if (cost.length == 0 || at > loop->length) {
            loop->ticks = 0;
            return;
        }
        loop->ticks += cost.tstates * TICK + cost.fetches;
    }
}
