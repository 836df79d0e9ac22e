/*
 * An NMOS Zilog Z80: every opcode, documented or not, with all eight flags, the hidden WZ register
 * and exact T-states.
 *
 * It works an instruction at a time. Left out: wait states and bus cycles, so a device sees a
 * port access at the time that its instruction began. In interrupt mode 0 the device must supply
 * an RST opcode.
 */
#ifndef EMU_Z80_Z80_H
#define EMU_Z80_Z80_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    Z80_PAGE_BITS = 14,
    Z80_PAGE_SIZE = 1 << Z80_PAGE_BITS,
    Z80_PAGES = 4,
    Z80_TRAP_SIZE = 16 /* the bytes that one trap covers */
};

/* The first four are in the order that opcodes number them. */
enum z80_pair {
    Z80_BC,
    Z80_DE,
    Z80_HL,
    Z80_SP,
    Z80_IX,
    Z80_IY,
    Z80_PAIRS
};

/* Everything that decides what a program does next, except R. Two can be compared with memcmp. */
struct z80_registers {
    union {
        uint16_t pair[Z80_PAIRS];
        struct {
            uint16_t bc, de, hl, sp, ix, iy;
        };
    };
    uint16_t pc, wz;
    uint16_t alt_af, alt_bc, alt_de, alt_hl;
    uint8_t a, f, i, im;
    bool iff1, iff2;
};

/* The devices. They may call z80_map(), z80_set_int(), z80_nmi() and z80_stop_at(). */
struct z80_bus {
    void *context;
    uint8_t (*in)(void *context, uint16_t port);
    void (*out)(void *context, uint16_t port, uint8_t value);
    uint8_t (*acknowledge)(void *context); /* the byte on the bus as an interrupt is taken */
    void (*reti)(void *context);           /* Zilog peripherals listen for RETI; may be NULL */
};

/* Bookkeeping for the stretch of instructions being run; see core.h. */
struct z80_slice {
    uint64_t end;
    bool disturbed;
    int64_t flags_stamp, ei_stamp, ld_a_ir_stamp;
    /* As they were at the last short jump back: */
    uint8_t loop_a;
    uint16_t loop_pc;
    uint8_t loop_f;
    int64_t loop_ticks;
};

/* The last loop that was examined for skipping, since it is usually the next one too. */
struct z80_loop {
    uint64_t code[2]; /* the bytes from its head, up to and with the opcode of its jump */
    uint16_t length;  /* before the jump */
    int64_t ticks;
};

struct z80 {
    struct z80_registers regs;
    uint8_t r;
    bool halted;
    bool after_ei;      /* the last instruction was EI, so interrupts wait for one more */
    bool after_ld_a_ir; /* it was LD A,I or LD A,R, whose P/V an interrupt now would clear */
    bool flags_changed; /* it computed flags, which shows in bits 3 and 5 of SCF and CCF */
    bool int_line;
    bool nmi_pending;
    uint64_t tstates; /* since power on */
    uint64_t deadline;
    uint64_t int_allowed_at; /* a RETN that turns interrupts on delays them, as EI does */

    bool skip_waits;  /* jump over loops that provably only wait; results are the same */
    uint64_t skipped; /* T-states passed that way */

    struct z80_bus bus;
    uint8_t *read_pages[Z80_PAGES];
    uint8_t *write_pages[Z80_PAGES]; /* NULL where writes are ignored */
    /* The same, less each page's Z80 address, which saves masking it off. 0 for NULL. */
    uintptr_t read_bases[Z80_PAGES], write_bases[Z80_PAGES];
    bool flat; /* the pages are one block of RAM, which is the fastest map */
    struct z80_slice slice;
    struct z80_loop loop;

    /* A JP, CALL, RST or RET that lands in a marked block sets `trapped` and ends the run. */
    bool trapped;
    bool traps[0x10000 / Z80_TRAP_SIZE];
};

/* What one z80_step() did. */
struct z80_step {
    enum {
        Z80_INSTRUCTION,
        Z80_INTERRUPT,
        Z80_NMI,
        Z80_HALTED
    } kind;
    uint16_t pc; /* before the step */
    uint8_t read_count, write_count;
    uint16_t reads[2]; /* data only, not opcodes or their operands */
    struct z80_write {
        uint16_t address;
        uint8_t before, after;
    } writes[2];
    bool read_port;
    uint16_t port;
};

/* The interrupt handler that is running, if any, and the state that it will return to. */
struct z80_handler {
    bool running;
    uint16_t return_pc, return_sp;
};

/* Pulses /RESET. Time, the bus and the memory map stay as they are. */
void z80_reset(struct z80 *cpu);

/* Points a 16 KiB page at host memory. `write` is NULL for ROM. Map all four before running. */
void z80_map(struct z80 *cpu, unsigned page, uint8_t *read, uint8_t *write);

/* Maps all 64 KiB to one block of RAM. */
void z80_map_ram(struct z80 *cpu, uint8_t *ram);

/* Runs whole instructions until `tstates` reaches `deadline`. */
void z80_run(struct z80 *cpu, uint64_t deadline);

/*
 * Sees a step that has just been made, and returns true to end the run. Of the CPU, it may read
 * memory, the time and all registers but A, F and R.
 */
typedef bool z80_observer(void *context, const struct z80_step *step);

/* As z80_run(), but shows each step to an observer, except those of a skipped wait or a HALT. */
void z80_run_observed(struct z80 *cpu, uint64_t deadline, z80_observer *observe, void *context);

/* Runs one instruction, takes one interrupt or idles for one halted cycle, and describes it. */
void z80_step(struct z80 *cpu, struct z80_step *step);

/* False if the next step is an interrupt or a halted cycle. */
bool z80_next_is_instruction(const struct z80 *cpu);

/* Takes in the step just made, and returns true if it was part of an interrupt. */
bool z80_in_handler(struct z80_handler *handler, const struct z80 *cpu,
                    const struct z80_step *step);

/* Brings the deadline of the current z80_run() forward, if `deadline` is sooner. */
static inline void z80_stop_at(struct z80 *cpu, uint64_t deadline)
{
    if (deadline < cpu->deadline) {
        cpu->deadline = deadline;
        cpu->slice.disturbed = true;
    }
}

/* Sets the level of /INT. */
static inline void z80_set_int(struct z80 *cpu, bool asserted)
{
    cpu->int_line = asserted;
    if (asserted && cpu->regs.iff1)
        cpu->slice.disturbed = true;
}

/* Signals an edge on /NMI. */
static inline void z80_nmi(struct z80 *cpu)
{
    cpu->nmi_pending = true;
    cpu->slice.disturbed = true;
}

/* The host byte that a read of `address` sees. */
static inline const uint8_t *z80_locate(const struct z80 *cpu, uint16_t address)
{
    return &cpu->read_pages[address >> Z80_PAGE_BITS][address % Z80_PAGE_SIZE];
}

static inline uint8_t z80_peek(const struct z80 *cpu, uint16_t address)
{
    return *z80_locate(cpu, address);
}

static inline void z80_peek_bytes(const struct z80 *cpu, uint16_t address, uint8_t *bytes,
                                  size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes[i] = z80_peek(cpu, address++);
}

/* Writes as the CPU would, so not to ROM. */
static inline void z80_poke(struct z80 *cpu, uint16_t address, uint8_t value)
{
    uint8_t *page = cpu->write_pages[address >> Z80_PAGE_BITS];
    if (page)
        page[address % Z80_PAGE_SIZE] = value;
}

#endif
