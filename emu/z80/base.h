/*
 * The unprefixed instructions, and their IX and IY forms. An opcode's bits are xxyyyzzz: x picks a
 * quarter of the map, z a column of it, and y a register, condition or operation.
 *
 * Each function returns its instruction's T-states, less the four of a prefix.
 */
#ifndef EMU_Z80_BASE_H
#define EMU_Z80_BASE_H

#include "emu/z80/alu.h"
#include "emu/z80/waiting.h"

#include <string.h>

/* The address that (HL) stands for, which after a prefix is (IX+d) or (IY+d). */
Z80_INLINE uint16_t memory_operand(struct core *c, unsigned hl)
{
    if (hl == Z80_HL)
        return get_pair(c, Z80_HL);
    uint16_t address = (uint16_t)(get_pair(c, hl) + (int8_t)fetch_byte(c));
    set_wz(c, address);
    return address;
}

Z80_INLINE unsigned displacement_tstates(unsigned hl)
{
    return hl == Z80_HL ? 0 : 8;
}

/* As z80_examine_loop(), for the `length` bytes at c->pc and the jump after them. */
Z80_INLINE int64_t waiting_loop_ticks(struct core *c, uint16_t length)
{
    struct z80_loop *loop = &c->cpu->loop;
    uint64_t code[2];
    if (!is_contiguous(c->pc, sizeof code))
        return 0;
    memcpy(code, locate(c, c->pc), sizeof code);
    if (UNLIKELY(loop->length != length || loop->code[0] != code[0] || loop->code[1] != code[1])) {
        memcpy(loop->code, code, sizeof loop->code);
        loop->length = length;
        z80_examine_loop(loop);
    }
    return loop->ticks;
}

/*
 * Called as a jump at `jump` goes back to c->pc. If the loop writes only A and F, has just made one
 * straight pass, and left both as they were, then every later pass in this slice will too: nothing
 * else can change memory or interrupt before the slice ends. So count those passes without running
 * them. Any way round other than the straight one would have taken longer.
 */
Z80_INLINE void skip_waiting_loop(struct core *c, uint16_t jump)
{
    struct z80 *cpu = c->cpu;
    uint16_t length = (uint16_t)(jump - c->pc);
    if (length >= sizeof cpu->loop.code)
        return;
    struct z80_slice *slice = &cpu->slice;
    int64_t pass = c->ticks - slice->loop_ticks;
    if (cpu->skip_waits && c->a == slice->loop_a && c->f == slice->loop_f &&
        c->pc == slice->loop_pc && slice->loop_ticks != 0 &&
        pass == waiting_loop_ticks(c, length)) {
        uint32_t left = (uint32_t)(~c->ticks >> FETCH_BITS); /* stay short of the slice's end */
        uint32_t tstates = (uint32_t)(pass >> FETCH_BITS);
        uint32_t passes = left / tstates;
        c->ticks += passes * pass;
        cpu->skipped += (uint64_t)passes * tstates;
    }
    slice->loop_a = c->a;
    slice->loop_pc = c->pc;
    slice->loop_f = c->f;
    slice->loop_ticks = c->ticks;
}

Z80_INLINE void jump_to(struct core *c, uint16_t address)
{
    set_pc(c, address);
    set_wz(c, address);
}

/* Follows every jump but the relative ones, which are too frequent and cannot go far. */
Z80_INLINE void check_trap(struct core *c)
{
    if (UNLIKELY(c->cpu->traps[c->pc / Z80_TRAP_SIZE])) {
        c->cpu->trapped = true;
        c->cpu->deadline = 0;
        cut_slice(c);
    }
}

Z80_INLINE void call(struct core *c, uint16_t address)
{
    push(c, c->pc);
    jump_to(c, address);
    check_trap(c);
}

Z80_INLINE void return_from_call(struct core *c)
{
    jump_to(c, pop(c));
    check_trap(c);
}

Z80_INLINE void exchange(struct core *c, unsigned pair, uint16_t *other)
{
    uint16_t value = get_pair(c, pair);
    set_pair(c, pair, *other);
    *other = value;
}

Z80_INLINE void set_af(struct core *c, uint16_t af)
{
    c->a = (uint8_t)(af >> 8);
    c->f = (uint8_t)af;
}

/* The first quarter */

/* NOP, EX AF,AF', DJNZ, JR and JR cc. */
Z80_INLINE unsigned relative_column(struct core *c, unsigned y)
{
    if (y == 0)
        return 4;
    if (y == 1) {
        uint16_t af = word(c->a, c->f);
        set_af(c, c->cpu->regs.alt_af);
        c->cpu->regs.alt_af = af;
        return 4;
    }
    uint16_t jump = (uint16_t)(c->pc - 1);
    int8_t distance = (int8_t)fetch_byte(c);
    if (y == 2) {
        set_pair(c, Z80_BC, get_pair(c, Z80_BC) - 0x100U);
        if (get_pair(c, Z80_BC) < 0x100)
            return 8;
        jump_to(c, (uint16_t)(c->pc + distance));
        return 13;
    }
    if (y > 3 && !holds(c, y - 4))
        return 7;
    jump_to(c, (uint16_t)(c->pc + distance));
    skip_waiting_loop(c, jump);
    return 12;
}

/* LD (nn),rr or LD rr,(nn). */
Z80_INLINE unsigned transfer_pair(struct core *c, bool load, unsigned pair)
{
    uint16_t address = fetch_word(c);
    set_wz(c, address + 1U);
    if (load)
        set_pair(c, pair, read_word(c, address));
    else
        write_word(c, address, get_pair(c, pair));
    return 16;
}

/* Stores and loads: A through BC, DE or an address, and HL through an address. */
Z80_INLINE unsigned indirect_column(struct core *c, unsigned y, unsigned hl)
{
    bool load = y % 2;
    unsigned through = y / 2;
    if (through == Z80_HL)
        return transfer_pair(c, load, hl);
    uint16_t address = through < Z80_HL ? get_pair(c, through) : fetch_word(c);
    if (load) {
        c->a = read_byte(c, address);
        set_wz(c, address + 1U);
    } else {
        write_byte(c, address, c->a);
        set_wz(c, word(c->a, (address + 1U) & 0xFF));
    }
    return through < Z80_HL ? 7 : 13;
}

/* INC r or DEC r. */
Z80_INLINE unsigned count_column(struct core *c, bool down, unsigned y, unsigned hl)
{
    if (y != REG_MEMORY) {
        set_register(c, y, hl, count(c, down, get_register(c, y, hl)));
        return 4;
    }
    uint16_t address = memory_operand(c, hl);
    write_byte(c, address, count(c, down, read_byte(c, address)));
    return 11 + displacement_tstates(hl);
}

/* LD r,n. */
Z80_INLINE unsigned immediate_column(struct core *c, unsigned y, unsigned hl)
{
    if (y != REG_MEMORY) {
        set_register(c, y, hl, fetch_byte(c));
        return 7;
    }
    uint16_t address = memory_operand(c, hl);
    write_byte(c, address, fetch_byte(c));
    return hl == Z80_HL ? 10 : 15;
}

/* The four rotations of A, DAA, CPL, SCF and CCF. */
Z80_INLINE unsigned accumulator_column(struct core *c, unsigned y, unsigned hl)
{
    if (y < 4)
        rotate_accumulator(c, y);
    else if (y == 4)
        decimal_adjust(c);
    else if (y == 5)
        complement(c);
    else
        set_carry(c, y == 7, hl != Z80_HL);
    return 4;
}

Z80_INLINE unsigned first_quarter(struct core *c, unsigned y, unsigned z, unsigned hl)
{
    unsigned pair = named_pair(y / 2, hl);
    switch (z) {
    case 0:
        return relative_column(c, y);
    case 1: /* ADD HL,rr or LD rr,nn */
        if (y % 2) {
            set_pair(c, hl, add_words(c, get_pair(c, hl), get_pair(c, pair)));
            return 11;
        }
        set_pair(c, pair, fetch_word(c));
        return 10;
    case 2:
        return indirect_column(c, y, hl);
    case 3: /* DEC rr or INC rr */
        set_pair(c, pair, y % 2 ? get_pair(c, pair) - 1U : get_pair(c, pair) + 1U);
        return 6;
    case 4:
    case 5:
        return count_column(c, z == 5, y, hl);
    case 6:
        return immediate_column(c, y, hl);
    default:
        return accumulator_column(c, y, hl);
    }
}

/* The second quarter: LD r,r' and HALT. Beside (IX+d), H and L mean themselves. */
Z80_INLINE unsigned load_quarter(struct core *c, unsigned y, unsigned z, unsigned hl)
{
    if (y != REG_MEMORY && z != REG_MEMORY) {
        set_register(c, y, hl, get_register(c, z, hl));
        return 4;
    }
    if (y == z) {
        c->cpu->halted = true;
        cut_slice(c);
        return 4;
    }
    uint16_t address = memory_operand(c, hl);
    if (y == REG_MEMORY)
        write_byte(c, address, get_register(c, z, Z80_HL));
    else
        set_register(c, y, Z80_HL, read_byte(c, address));
    return 7 + displacement_tstates(hl);
}

/* The third quarter: arithmetic and logic on A. */
Z80_INLINE unsigned arithmetic_quarter(struct core *c, unsigned y, unsigned z, unsigned hl)
{
    if (z != REG_MEMORY) {
        accumulate(c, y, get_register(c, z, hl));
        return 4;
    }
    accumulate(c, y, read_byte(c, memory_operand(c, hl)));
    return 7 + displacement_tstates(hl);
}

/* The last quarter */

/* POP, RET, EXX, JP (HL) and LD SP,HL. */
Z80_INLINE unsigned pop_column(struct core *c, unsigned y, unsigned hl)
{
    switch (y) {
    case 1:
        return_from_call(c);
        return 10;
    case 3:
        exchange(c, Z80_BC, &c->cpu->regs.alt_bc);
        exchange(c, Z80_DE, &c->cpu->regs.alt_de);
        exchange(c, Z80_HL, &c->cpu->regs.alt_hl);
        return 4;
    case 5:
        set_pc(c, get_pair(c, hl));
        check_trap(c);
        return 4;
    case 6:
        set_af(c, pop(c));
        return 10;
    case 7:
        set_pair(c, Z80_SP, get_pair(c, hl));
        return 6;
    default:
        set_pair(c, named_pair(y / 2, hl), pop(c));
        return 10;
    }
}

/* JP nn or JP cc,nn. */
Z80_INLINE unsigned jump_if(struct core *c, bool taken)
{
    uint16_t jump = (uint16_t)(c->pc - 1);
    uint16_t address = fetch_word(c);
    set_wz(c, address);
    if (taken) {
        set_pc(c, address);
        skip_waiting_loop(c, jump);
        check_trap(c);
    }
    return 10;
}

/* CALL nn or CALL cc,nn. */
Z80_INLINE unsigned call_if(struct core *c, bool taken)
{
    uint16_t address = fetch_word(c);
    set_wz(c, address);
    if (!taken)
        return 10;
    call(c, address);
    return 17;
}

/* OUT (n),A or IN A,(n). */
Z80_INLINE unsigned transfer_port(struct core *c, bool in)
{
    uint16_t port = word(c->a, fetch_byte(c));
    if (in) {
        set_wz(c, port + 1U);
        c->a = read_port(c, port);
    } else {
        set_wz(c, word(c->a, (port + 1U) & 0xFF));
        write_port(c, port, c->a);
    }
    return 11;
}

/* JP, OUT, IN, the exchanges, DI and EI. */
Z80_INLINE unsigned assorted_column(struct core *c, unsigned y, unsigned hl)
{
    struct z80 *cpu = c->cpu;
    uint16_t value;
    switch (y) {
    case 0:
        return jump_if(c, true);
    case 2:
    case 3:
        return transfer_port(c, y == 3);
    case 4:
        value = read_word(c, get_pair(c, Z80_SP));
        write_word(c, get_pair(c, Z80_SP), get_pair(c, hl));
        set_pair(c, hl, value);
        set_wz(c, value);
        return 19;
    case 5: /* EX DE,HL, which ignores a prefix */
        value = get_pair(c, Z80_DE);
        set_pair(c, Z80_DE, get_pair(c, Z80_HL));
        set_pair(c, Z80_HL, value);
        return 4;
    case 6:
        cpu->regs.iff1 = cpu->regs.iff2 = false;
        return 4;
    default:
        cpu->regs.iff1 = cpu->regs.iff2 = true;
        cpu->slice.ei_stamp = c->ticks;
        if (cpu->int_line)
            cut_slice(c);
        return 4;
    }
}

Z80_INLINE unsigned last_quarter(struct core *c, unsigned y, unsigned z, unsigned hl)
{
    switch (z) {
    case 0: /* RET cc */
        if (!holds(c, y))
            return 5;
        return_from_call(c);
        return 11;
    case 1:
        return pop_column(c, y, hl);
    case 2:
        return jump_if(c, holds(c, y));
    case 3:
        return assorted_column(c, y, hl);
    case 4:
        return call_if(c, holds(c, y));
    case 5: /* CALL nn or PUSH */
        if (y % 2)
            return call_if(c, true);
        push(c, y == 6 ? word(c->a, c->f) : get_pair(c, named_pair(y / 2, hl)));
        return 11;
    case 6:
        accumulate(c, y, fetch_byte(c));
        return 7;
    default: /* RST */
        call(c, (uint16_t)(y * 8));
        return 11;
    }
}

/*
 * Any opcode but a prefix. It is a macro so that a constant opcode picks its quarter before
 * inlining, which saves the compiler most of its work.
 */
#define EXECUTE_BASE(c, opcode, hl)                                                   \
    ((opcode) / 64 == 0   ? first_quarter(c, (opcode) / 8 % 8, (opcode) % 8, hl)      \
     : (opcode) / 64 == 1 ? load_quarter(c, (opcode) / 8 % 8, (opcode) % 8, hl)       \
     : (opcode) / 64 == 2 ? arithmetic_quarter(c, (opcode) / 8 % 8, (opcode) % 8, hl) \
                          : last_quarter(c, (opcode) / 8 % 8, (opcode) % 8, hl))

#endif
