/*
 * The CPU's insides: time, registers, memory and ports, as instructions use them.
 *
 * The instruction set is written once, as inline functions that decode by bit fields, and compiled
 * three times. flat.c and paged.c inline it for each opcode, so that the decoding folds away; z80.c
 * calls it plainly, for single steps. That is why these private headers hold code.
 */
#ifndef EMU_Z80_CORE_H
#define EMU_Z80_CORE_H

#include "emu/z80/z80.h"

/* With Z80_FLAT, memory is one block of RAM, and is not reached through the page tables. */
#ifndef Z80_FLAT
#define Z80_FLAT false
#endif
#ifndef Z80_INLINE
#define Z80_INLINE static inline
#endif

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/*
 * The CPU runs in slices, within which it looks at no device and no interrupt line. One counter,
 * `ticks`, serves a slice. Its high bits count T-states up to zero at the slice's end, and its low
 * bits count opcode fetches, for R. So an instruction's bookkeeping is one add and one branch.
 *
 * The fetch count also dates events. An instruction that matters to the next one (see after_ei and
 * its neighbours) saves the counter as a stamp. The stamp goes stale by itself, so no other
 * instruction has to clear a flag.
 */
enum {
    FETCH_BITS = 20,
    TICK = 1 << FETCH_BITS,
    FETCH_MASK = TICK - 1,
    LONGEST_SLICE = TICK,        /* in T-states; a fetch takes at least four */
    FIRST_FETCH = 0x80,          /* a multiple of R's period that leaves room for earlier stamps */
    STAMP_NOW = FIRST_FETCH - 1, /* dates the instruction before the slice */
    STAMP_NEVER = 0
};

enum {
    PREFIX_BITS = 0xCB,
    PREFIX_IX = 0xDD,
    PREFIX_EXTENDED = 0xED,
    PREFIX_IY = 0xFD,
    PREFIX_TSTATES = 4
};

/* What is worth keeping in host registers for a slice. The rest stays in `cpu`. */
struct core {
    struct z80 *cpu;
    struct z80_step *step; /* where to log accesses, or NULL */
    uintptr_t code;        /* the base of the PC's page, which with Z80_FLAT serves all memory */
    int64_t ticks;
    uint16_t pc;
    uint8_t a, f;
};

/* For jumps. fetch_byte() sees to a PC that runs into the next page. */
Z80_INLINE void set_pc(struct core *c, uint16_t address)
{
    c->pc = address;
    if (!Z80_FLAT)
        c->code = c->cpu->read_bases[address >> Z80_PAGE_BITS];
}

/* Time */

Z80_INLINE void begin_slice(struct core *c, uint32_t tstates)
{
    struct z80 *cpu = c->cpu;
    c->code = cpu->read_bases[0];
    set_pc(c, cpu->regs.pc);
    c->a = cpu->regs.a;
    c->f = cpu->regs.f;
    c->ticks = FIRST_FETCH - (int64_t)tstates * TICK;
    cpu->slice.end = cpu->tstates + tstates;
    cpu->slice.disturbed = false;
    cpu->slice.flags_stamp = cpu->flags_changed ? STAMP_NOW : STAMP_NEVER;
    cpu->slice.ei_stamp = STAMP_NEVER;
    cpu->slice.ld_a_ir_stamp = STAMP_NEVER;
    cpu->slice.loop_ticks = 0;
}

/* Accounts for one opcode fetch and `tstates`. */
Z80_INLINE void spend(struct core *c, unsigned tstates)
{
    c->ticks += (int64_t)tstates * TICK + 1;
}

Z80_INLINE uint64_t now(const struct core *c)
{
    return c->cpu->slice.end + (uint64_t)(c->ticks >> FETCH_BITS);
}

Z80_INLINE bool stamped_by_last_instruction(const struct core *c, int64_t stamp)
{
    return ((c->ticks - stamp) & FETCH_MASK) == 1;
}

/* R after `fetches` more. Bit 7 does not count. */
Z80_INLINE uint8_t refreshed(uint8_t r, uint64_t fetches)
{
    return (uint8_t)((r & 0x80U) | ((r + fetches) & 0x7F));
}

/* Makes the current instruction the slice's last. */
Z80_INLINE void cut_slice(struct core *c)
{
    c->cpu->slice.end = now(c);
    c->ticks &= FETCH_MASK;
}

Z80_INLINE void end_slice(struct core *c)
{
    struct z80 *cpu = c->cpu;
    cpu->regs.pc = c->pc;
    cpu->regs.a = c->a;
    cpu->regs.f = c->f;
    cpu->r = refreshed(cpu->r, (uint64_t)c->ticks);
    cpu->tstates = now(c);
    cpu->flags_changed = stamped_by_last_instruction(c, cpu->slice.flags_stamp);
    cpu->after_ei = stamped_by_last_instruction(c, cpu->slice.ei_stamp);
    cpu->after_ld_a_ir = stamped_by_last_instruction(c, cpu->slice.ld_a_ir_stamp);
}

/* Registers. `hl` is Z80_HL, or the index register that a prefix puts in its place. */

enum {
    REG_B,
    REG_C,
    REG_D,
    REG_E,
    REG_H,
    REG_L,
    REG_MEMORY,
    REG_A
};

Z80_INLINE uint16_t word(unsigned high, unsigned low)
{
    return (uint16_t)(high << 8 | low);
}

Z80_INLINE uint16_t get_pair(const struct core *c, unsigned pair)
{
    return c->cpu->regs.pair[pair];
}

Z80_INLINE void set_pair(struct core *c, unsigned pair, unsigned value)
{
    c->cpu->regs.pair[pair] = (uint16_t)value;
}

Z80_INLINE unsigned named_pair(unsigned pair, unsigned hl)
{
    return pair == Z80_HL ? hl : pair;
}

Z80_INLINE uint8_t get_register(const struct core *c, unsigned reg, unsigned hl)
{
    if (reg == REG_A)
        return c->a;
    uint16_t pair = get_pair(c, named_pair(reg / 2, hl));
    return (uint8_t)(reg % 2 ? pair : pair >> 8);
}

Z80_INLINE void set_register(struct core *c, unsigned reg, unsigned hl, uint8_t value)
{
    if (reg == REG_A) {
        c->a = value;
        return;
    }
    unsigned pair = named_pair(reg / 2, hl);
    uint16_t old = get_pair(c, pair);
    set_pair(c, pair, reg % 2 ? word(old >> 8U, value) : word(value, old & 0xFFU));
}

Z80_INLINE void set_wz(struct core *c, unsigned value)
{
    c->cpu->regs.wz = (uint16_t)value;
}

/* For flags that an instruction computes, as opposed to loads of F. */
Z80_INLINE void set_flags(struct core *c, unsigned flags)
{
    c->f = (uint8_t)flags;
    c->cpu->slice.flags_stamp = c->ticks;
}

/* Memory */

Z80_INLINE uint8_t *host_byte(uintptr_t base, uint16_t address)
{
    return (uint8_t *)(base + address); // NOLINT(performance-no-int-to-ptr)
}

Z80_INLINE uint16_t host_word(const uint8_t *bytes)
{
    return word(bytes[1], bytes[0]);
}

/* True if the `count` bytes from `address` are together in the host's memory too. */
Z80_INLINE bool is_contiguous(uint16_t address, unsigned count)
{
    unsigned block = Z80_FLAT ? UINT16_MAX + 1 : Z80_PAGE_SIZE;
    return !UNLIKELY(address % block > block - count);
}

Z80_INLINE const uint8_t *locate(const struct core *c, uint16_t address)
{
    return host_byte(Z80_FLAT ? c->code : c->cpu->read_bases[address >> Z80_PAGE_BITS], address);
}

Z80_INLINE uint8_t peek(const struct core *c, uint16_t address)
{
    return *locate(c, address);
}

Z80_INLINE uint8_t read_byte(struct core *c, uint16_t address)
{
    if (c->step)
        c->step->reads[c->step->read_count++] = address;
    return peek(c, address);
}

Z80_INLINE uint16_t read_word(struct core *c, uint16_t address)
{
    if (!c->step && is_contiguous(address, 2))
        return host_word(locate(c, address));
    uint8_t low = read_byte(c, address);
    return word(read_byte(c, (uint16_t)(address + 1)), low);
}

/* Stores the low `count` bytes of `value`, which must be contiguous. ROM ignores them. */
Z80_INLINE void store(struct core *c, uint16_t address, uint16_t value, unsigned count)
{
    uintptr_t base = Z80_FLAT ? c->code : c->cpu->write_bases[address >> Z80_PAGE_BITS];
    if (!Z80_FLAT && UNLIKELY(base == 0))
        return;
    uint8_t *bytes = host_byte(base, address);
    bytes[0] = (uint8_t)value;
    if (count == 2)
        bytes[1] = (uint8_t)(value >> 8);
}

Z80_INLINE void write_byte(struct core *c, uint16_t address, uint8_t value)
{
    uint8_t before = c->step ? peek(c, address) : 0;
    store(c, address, value, 1);
    if (c->step)
        c->step->writes[c->step->write_count++] =
            (struct z80_write){address, before, peek(c, address)};
}

Z80_INLINE void write_word(struct core *c, uint16_t address, uint16_t value)
{
    if (!c->step && is_contiguous(address, 2)) {
        store(c, address, value, 2);
        return;
    }
    write_byte(c, address, (uint8_t)value);
    write_byte(c, (uint16_t)(address + 1), (uint8_t)(value >> 8));
}

Z80_INLINE uint8_t fetch_byte(struct core *c)
{
    if (!Z80_FLAT && UNLIKELY(c->pc % Z80_PAGE_SIZE == 0))
        set_pc(c, c->pc);
    return *host_byte(c->code, c->pc++);
}

Z80_INLINE uint16_t fetch_word(struct core *c)
{
    uint16_t address = c->pc;
    if (Z80_FLAT ? is_contiguous(address, 2) : is_contiguous((uint16_t)(address - 1), 3)) {
        c->pc += 2;
        return host_word(host_byte(c->code, address));
    }
    uint8_t low = fetch_byte(c);
    return word(fetch_byte(c), low);
}

Z80_INLINE void push(struct core *c, uint16_t value)
{
    uint16_t sp = (uint16_t)(get_pair(c, Z80_SP) - 2);
    set_pair(c, Z80_SP, sp);
    write_word(c, sp, value);
}

Z80_INLINE uint16_t pop(struct core *c)
{
    uint16_t sp = get_pair(c, Z80_SP);
    set_pair(c, Z80_SP, sp + 2U);
    return read_word(c, sp);
}

/* Devices, which need the time, and whose doings may call for a new slice */

Z80_INLINE void before_device(struct core *c)
{
    c->cpu->tstates = now(c);
}

Z80_INLINE void after_device(struct core *c)
{
    if (UNLIKELY(c->cpu->slice.disturbed))
        cut_slice(c);
}

Z80_INLINE uint8_t read_port(struct core *c, uint16_t port)
{
    if (c->step) {
        c->step->read_port = true;
        c->step->port = port;
    }
    before_device(c);
    uint8_t value = c->cpu->bus.in(c->cpu->bus.context, port);
    after_device(c);
    return value;
}

Z80_INLINE void write_port(struct core *c, uint16_t port, uint8_t value)
{
    before_device(c);
    c->cpu->bus.out(c->cpu->bus.context, port, value);
    after_device(c);
}

#endif
