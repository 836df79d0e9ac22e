/* Arithmetic and the flags that it sets. Bits 3 and 5, X and Y, mostly copy the result's. */
#ifndef EMU_Z80_ALU_H
#define EMU_Z80_ALU_H

#include "emu/z80/core.h"
#include "emu/z80/flags.h"

/* Where a sum or a difference differs from its operands' XOR, a carry came in. */
Z80_INLINE unsigned carry_flags(unsigned left, unsigned right, unsigned result)
{
    return z80_flags.carries[(uint8_t)((left ^ right ^ result) >> 4)];
}

Z80_INLINE void add(struct core *c, unsigned value, unsigned carry)
{
    unsigned sum = c->a + value + carry;
    set_flags(c, z80_flags.sign_zero[sum & 0xFF] | carry_flags(c->a, value, sum));
    c->a = (uint8_t)sum;
}

Z80_INLINE uint8_t subtract(struct core *c, unsigned from, unsigned value, unsigned carry)
{
    unsigned difference = from - value - carry;
    set_flags(c, z80_flags.sign_zero[difference & 0xFF] | carry_flags(from, value, difference) |
                     FLAG_N);
    return (uint8_t)difference;
}

Z80_INLINE void logic(struct core *c, unsigned result, unsigned flags)
{
    c->a = (uint8_t)result;
    set_flags(c, z80_flags.logic[c->a] | flags);
}

/* ADD, ADC, SUB, SBC, AND, XOR, OR or CP. */
Z80_INLINE void accumulate(struct core *c, unsigned operation, uint8_t value)
{
    unsigned carry = operation % 2 ? c->f & FLAG_C : 0;
    if (operation < 2) {
        add(c, value, carry);
    } else if (operation < 4) {
        c->a = subtract(c, c->a, value, carry);
    } else if (operation == 4) {
        logic(c, c->a & value, FLAG_H);
    } else if (operation == 5) {
        logic(c, c->a ^ value, 0);
    } else if (operation == 6) {
        logic(c, c->a | value, 0);
    } else {
        subtract(c, c->a, value, 0);
        c->f = (uint8_t)((c->f & ~FLAGS_XY) | (value & FLAGS_XY));
    }
}

/* INC or DEC. */
Z80_INLINE uint8_t count(struct core *c, bool down, uint8_t value)
{
    uint8_t result = (uint8_t)(down ? value - 1 : value + 1);
    set_flags(c, (c->f & FLAG_C) | (down ? z80_flags.decrement : z80_flags.increment)[result]);
    return result;
}

/* RLC, RRC, RL, RR, SLA, SRA, SLL or SRL, with the carry out in bit 8. */
Z80_INLINE unsigned shifted(unsigned operation, unsigned value, unsigned carry)
{
    bool right = operation % 2;
    unsigned out = right ? value & 1 : value >> 7;
    unsigned in = 0;
    if (operation < 2)
        in = out;
    else if (operation < 4)
        in = carry;
    else if (operation == 5)
        in = value >> 7;
    else if (operation == 6)
        in = 1;
    return right ? out << 8 | in << 7 | value >> 1 : value << 1 | in;
}

Z80_INLINE uint8_t shift(struct core *c, unsigned operation, uint8_t value)
{
    unsigned result = shifted(operation, value, c->f & FLAG_C);
    set_flags(c, z80_flags.logic[result & 0xFF] | result >> 8);
    return (uint8_t)result;
}

/* RLCA, RRCA, RLA or RRA. */
Z80_INLINE void rotate_accumulator(struct core *c, unsigned operation)
{
    unsigned result = shifted(operation, c->a, c->f & FLAG_C);
    c->a = (uint8_t)result;
    set_flags(c, (c->f & FLAGS_SZP) | (result & FLAGS_XY) | result >> 8);
}

/* BIT. X and Y come from `xy_source`: the register tested, or WZ's high byte for memory. */
Z80_INLINE void test_bit(struct core *c, unsigned bit, uint8_t value, unsigned xy_source)
{
    set_flags(c, (c->f & FLAG_C) | FLAG_H | (z80_flags.logic[value & 1U << bit] & FLAGS_SZP) |
                     (xy_source & FLAGS_XY));
}

Z80_INLINE void decimal_adjust(struct core *c)
{
    unsigned carry = (c->f & FLAG_C) || c->a > 0x99;
    unsigned correction = (carry ? 0x60U : 0) | ((c->f & FLAG_H) || (c->a & 0x0F) > 9 ? 0x06 : 0);
    uint8_t result = (uint8_t)(c->f & FLAG_N ? c->a - correction : c->a + correction);
    set_flags(c, z80_flags.logic[result] | (c->f & FLAG_N) | ((c->a ^ result) & FLAG_H) | carry);
    c->a = result;
}

Z80_INLINE void complement(struct core *c)
{
    c->a = (uint8_t)~c->a;
    set_flags(c, (c->f & (FLAGS_SZP | FLAG_C)) | FLAG_H | FLAG_N | (c->a & FLAGS_XY));
}

/* SCF, or CCF. The old X and Y survive unless the last instruction computed flags. */
Z80_INLINE void set_carry(struct core *c, bool invert, bool prefixed)
{
    bool fresh = stamped_by_last_instruction(c, c->cpu->slice.flags_stamp + prefixed);
    unsigned xy_source = fresh ? c->a : c->a | c->f;
    unsigned carry = invert && (c->f & FLAG_C) ? FLAG_H : FLAG_C;
    set_flags(c, (c->f & FLAGS_SZP) | (xy_source & FLAGS_XY) | carry);
}

/* ADD HL,rr. */
Z80_INLINE uint16_t add_words(struct core *c, unsigned left, unsigned right)
{
    unsigned sum = left + right;
    set_wz(c, left + 1);
    set_flags(c, (c->f & FLAGS_SZP) | (sum >> 8 & FLAGS_XY) | ((left ^ right ^ sum) >> 8 & FLAG_H) |
                     sum >> 16);
    return (uint16_t)sum;
}

/* ADC HL,rr or SBC HL,rr. */
Z80_INLINE uint16_t carry_words(struct core *c, bool minus, unsigned left, unsigned right)
{
    unsigned carry = c->f & FLAG_C;
    unsigned result = minus ? left - right - carry : left + right + carry;
    set_wz(c, left + 1);
    set_flags(c, (result >> 8 & (FLAG_S | FLAGS_XY)) | ((result & 0xFFFF) ? 0 : FLAG_Z) |
                     carry_flags(left >> 8, right >> 8, result >> 8) | (minus ? FLAG_N : 0));
    return (uint16_t)result;
}

/* NZ, Z, NC, C, PO, PE, P or M. */
Z80_INLINE bool holds(const struct core *c, unsigned condition)
{
    unsigned flag = condition < 2   ? FLAG_Z
                    : condition < 4 ? FLAG_C
                    : condition < 6 ? FLAG_PV
                                    : FLAG_S;
    return ((c->f & flag) != 0) == condition % 2;
}

#endif
