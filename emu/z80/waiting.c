/* Recognises loops that can only wait: those whose instructions write nothing but A and F. */
#include "emu/z80/base.h"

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

int64_t z80_waiting_loop_ticks(const uint8_t *memory, uint16_t head, uint16_t jump)
{
    bool relative = memory[jump] < 0x40;
    int64_t ticks = (relative ? 12 : 10) * TICK + 1;
    unsigned left = (uint16_t)(jump - head);
    while (left > 0) {
        struct cost cost = harmless_cost(memory[head], memory[(uint16_t)(head + 1)]);
        if (cost.length == 0 || cost.length > left)
            return 0;
        ticks += cost.tstates * TICK + cost.fetches;
        head += cost.length;
        left -= cost.length;
    }
    return ticks;
}
