/* The instructions behind CB and ED, and the rules of the IX and IY prefixes. See base.h. */
#ifndef EMU_Z80_PREFIXED_H
#define EMU_Z80_PREFIXED_H

#include "emu/z80/base.h"

/* CB: shifts and single bits */

enum {
    BITS_SHIFT,
    BITS_TEST,
    BITS_RESET,
    BITS_SET
};

Z80_INLINE uint8_t change_bits(struct core *c, unsigned x, unsigned y, uint8_t value)
{
    if (x == BITS_SHIFT)
        return shift(c, y, value);
    return (uint8_t)(x == BITS_SET ? value | 1U << y : value & ~(1U << y));
}

/* An indexed form also copies its result to the register that the opcode names. */
Z80_INLINE unsigned bits_in_memory(struct core *c, unsigned opcode, uint16_t address)
{
    unsigned x = opcode / 64, y = opcode / 8 % 8, z = opcode % 8;
    uint8_t value = read_byte(c, address);
    if (x == BITS_TEST) {
        test_bit(c, y, value, c->cpu->regs.wz >> 8U);
        return 8;
    }
    value = change_bits(c, x, y, value);
    write_byte(c, address, value);
    if (z != REG_MEMORY)
        set_register(c, z, Z80_HL, value);
    return 11;
}

Z80_INLINE unsigned execute_bits(struct core *c, unsigned opcode)
{
    unsigned x = opcode / 64, y = opcode / 8 % 8, z = opcode % 8;
    if (z == REG_MEMORY)
        return bits_in_memory(c, opcode, get_pair(c, Z80_HL));
    uint8_t value = get_register(c, z, Z80_HL);
    if (x == BITS_TEST)
        test_bit(c, y, value, value);
    else
        set_register(c, z, Z80_HL, change_bits(c, x, y, value));
    return 4;
}

/* DD CB and FD CB, whose displacement comes before the opcode. */
Z80_INLINE unsigned execute_indexed_bits(struct core *c, unsigned index)
{
    uint16_t address = memory_operand(c, index);
    return bits_in_memory(c, fetch_byte(c), address) + 8;
}

/* ED: block instructions. Each pass returns whether a repeating form would go on. */

Z80_INLINE uint16_t advance(struct core *c, unsigned pair, int step)
{
    uint16_t old = get_pair(c, pair);
    set_pair(c, pair, (uint16_t)(old + step));
    return old;
}

/* LDI and CPI take X from bit 3 of an inner sum, and Y from its bit 1. */
Z80_INLINE unsigned block_xy_flags(unsigned sum)
{
    return (sum & FLAG_X) | (sum << 4 & FLAG_Y);
}

Z80_INLINE bool block_load(struct core *c, int step)
{
    uint8_t value = read_byte(c, advance(c, Z80_HL, step));
    write_byte(c, advance(c, Z80_DE, step), value);
    bool more = advance(c, Z80_BC, -1) != 1;
    set_flags(c, (c->f & (FLAG_S | FLAG_Z | FLAG_C)) | (more ? FLAG_PV : 0) |
                     block_xy_flags((unsigned)c->a + value));
    return more;
}

Z80_INLINE bool block_compare(struct core *c, int step)
{
    unsigned carry = c->f & FLAG_C;
    unsigned difference = subtract(c, c->a, read_byte(c, advance(c, Z80_HL, step)), 0);
    bool more = advance(c, Z80_BC, -1) != 1;
    set_wz(c, (uint16_t)(c->cpu->regs.wz + step));
    set_flags(c, (c->f & (FLAG_S | FLAG_Z | FLAG_H | FLAG_N)) | carry | (more ? FLAG_PV : 0) |
                     block_xy_flags(difference - (c->f & FLAG_H ? 1 : 0)));
    return more && difference != 0;
}

Z80_INLINE bool block_port(struct core *c, bool out, int step)
{
    uint16_t address = advance(c, Z80_HL, step);
    uint16_t port = advance(c, Z80_BC, -0x100);
    uint8_t value;
    unsigned sum;
    if (out) {
        port = get_pair(c, Z80_BC);
        value = read_byte(c, address);
        write_port(c, port, value);
        sum = (unsigned)value + get_register(c, REG_L, Z80_HL);
    } else {
        value = read_port(c, port);
        write_byte(c, address, value);
        sum = (unsigned)value + (uint8_t)(port + step);
    }
    set_wz(c, (uint16_t)(port + step));
    uint8_t b = get_register(c, REG_B, Z80_HL);
    set_flags(c, z80_flags.sign_zero[b] | (value & 0x80 ? FLAG_N : 0) |
                     (sum > 0xFF ? FLAG_H | FLAG_C : 0) |
                     (z80_flags.logic[(sum & 7) ^ b] & FLAG_PV));
    return b != 0;
}

/* While INIR or OTIR winds PC back, the ALU works on B once more, which shows in H and P/V. */
Z80_INLINE unsigned repeating_port_flags(unsigned flags, unsigned b)
{
    unsigned again = b;
    if (flags & FLAG_C) {
        again = flags & FLAG_N ? b - 1 : b + 1;
        flags = (flags & ~FLAG_H) | ((b ^ again) & FLAG_H);
    }
    return flags ^ (~(unsigned)z80_flags.logic[again & 7] & FLAG_PV);
}

Z80_INLINE unsigned block_instruction(struct core *c, unsigned y, unsigned z)
{
    int step = y % 2 ? -1 : 1;
    bool more = z == 0   ? block_load(c, step)
                : z == 1 ? block_compare(c, step)
                         : block_port(c, z == 3, step);
    if (y < 6 || !more)
        return 12;
    set_pc(c, (uint16_t)(c->pc - 2));
    set_wz(c, c->pc + 1U);
    unsigned flags = (c->f & ~FLAGS_XY) | (c->pc >> 8U & FLAGS_XY);
    set_flags(c, z < 2 ? flags : repeating_port_flags(flags, get_register(c, REG_B, Z80_HL)));
    return 17;
}

/* ED: the rest */

/* IN r,(C) or OUT (C),r. In place of (HL), IN sets only the flags and OUT writes 0. */
Z80_INLINE unsigned transfer_port_c(struct core *c, bool in, unsigned y)
{
    uint16_t port = get_pair(c, Z80_BC);
    set_wz(c, port + 1U);
    if (!in) {
        write_port(c, port, y == REG_MEMORY ? 0 : get_register(c, y, Z80_HL));
        return 8;
    }
    uint8_t value = read_port(c, port);
    set_flags(c, (c->f & FLAG_C) | z80_flags.logic[value]);
    if (y != REG_MEMORY)
        set_register(c, y, Z80_HL, value);
    return 8;
}

/* RETN or RETI, which differ only to the devices that listen. */
Z80_INLINE unsigned return_from_interrupt(struct core *c, bool is_reti)
{
    enum {
        RETURN_TSTATES = 10
    };
    struct z80 *cpu = c->cpu;
    jump_to(c, pop(c));
    /* The CPU samples /INT before it copies IFF2, so an interrupt must wait until after the end. */
    if (cpu->regs.iff1 != cpu->regs.iff2)
        cpu->int_allowed_at = now(c) + RETURN_TSTATES + 1;
    cpu->regs.iff1 = cpu->regs.iff2;
    if (cpu->int_line)
        cpu->slice.disturbed = true;
    if (is_reti && cpu->bus.reti) {
        before_device(c);
        cpu->bus.reti(cpu->bus.context);
    }
    after_device(c);
    return RETURN_TSTATES;
}

/* RRD or RLD. */
Z80_INLINE unsigned rotate_digits(struct core *c, bool left)
{
    uint16_t address = get_pair(c, Z80_HL);
    unsigned value = read_byte(c, address), digit = c->a & 0x0FU;
    write_byte(c, address, (uint8_t)(left ? value << 4 | digit : digit << 4 | value >> 4));
    logic(c, (c->a & 0xF0U) | (left ? value >> 4 : value & 0x0F), c->f & FLAG_C);
    set_wz(c, address + 1U);
    return 14;
}

/* LD I,A, LD R,A, LD A,I, LD A,R, RRD and RLD. */
Z80_INLINE unsigned special_column(struct core *c, unsigned y)
{
    struct z80 *cpu = c->cpu;
    uint64_t fetches = (uint64_t)c->ticks + 1; /* since cpu->r was true, with this instruction's */
    switch (y) {
    case 0:
        cpu->regs.i = c->a;
        return 5;
    case 1:
        cpu->r = refreshed(c->a, -fetches);
        return 5;
    case 2:
    case 3:
        c->a = y == 2 ? cpu->regs.i : refreshed(cpu->r, fetches);
        set_flags(c, (c->f & FLAG_C) | z80_flags.sign_zero[c->a] | (cpu->regs.iff2 ? FLAG_PV : 0));
        cpu->slice.ld_a_ir_stamp = c->ticks;
        return 5;
    case 4:
    case 5:
        return rotate_digits(c, y == 5);
    default:
        return 4;
    }
}

Z80_INLINE unsigned extended_quarter(struct core *c, unsigned y, unsigned z)
{
    switch (z) {
    case 0:
    case 1:
        return transfer_port_c(c, z == 0, y);
    case 2:
        set_pair(c, Z80_HL, carry_words(c, y % 2 == 0, get_pair(c, Z80_HL), get_pair(c, y / 2)));
        return 11;
    case 3:
        return transfer_pair(c, y % 2, y / 2);
    case 4: /* NEG */
        c->a = subtract(c, 0, c->a, 0);
        return 4;
    case 5:
        return return_from_interrupt(c, y == 1);
    case 6: /* IM 0, 0, 1, 2 */
        c->cpu->regs.im = (uint8_t)(y % 4 ? y % 4 - 1 : 0);
        return 4;
    default:
        return special_column(c, y);
    }
}

#define IS_BLOCK(opcode) (((opcode)&0xE4) == 0xA0)
#define IS_EXTENDED(opcode) ((opcode) / 64 == 1 || IS_BLOCK(opcode))

/* Any opcode after ED. Those with no meaning do nothing. A macro as EXECUTE_BASE is. */
#define EXECUTE_EXTENDED(c, opcode)                                            \
    ((opcode) / 64 == 1 ? extended_quarter(c, (opcode) / 8 % 8, (opcode) % 8)  \
     : IS_BLOCK(opcode) ? block_instruction(c, (opcode) / 8 % 8, (opcode) % 8) \
                        : 4)

/* DD and FD */

#define NAMES_HL(field) ((field) % 8 >= REG_H && (field) % 8 <= REG_MEMORY)

/* False only of opcodes that do the same with the prefix as without it. */
#define HEEDS_INDEX_PREFIX(opcode)                                                            \
    ((opcode) / 64 == 0   ? (opcode) % 8 == 1 || ((opcode) % 8 != 0 && (opcode) / 8 >= REG_H) \
     : (opcode) / 64 == 1 ? NAMES_HL((opcode) / 8) || NAMES_HL(opcode)                        \
     : (opcode) / 64 == 2 ? NAMES_HL(opcode)                                                  \
                          : (opcode) == 0xE1 || (opcode) == 0xE3 || (opcode) == 0xE5 ||       \
                                (opcode) == 0xE9 || (opcode) == 0xF9)

/*
 * An IX or IY prefix is void before another of the two or ED. It then counts as an instruction of
 * its own, so that memory full of prefixes cannot hold up the host; as after EI, no interrupt
 * follows it.
 */
Z80_INLINE bool index_prefix_is_void(struct core *c)
{
    uint8_t next = peek(c, c->pc);
    if (next != PREFIX_IX && next != PREFIX_IY && next != PREFIX_EXTENDED)
        return false;
    c->cpu->slice.ei_stamp = c->ticks;
    return true;
}

#endif
