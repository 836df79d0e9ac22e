/* What happens between slices (interrupts and HALT), and the plain interpreter for single steps. */
#include "emu/z80/flat.h"
#include "emu/z80/paged.h"
#include "emu/z80/prefixed.h"

enum {
    NMI_ADDRESS = 0x66,
    MODE_1_ADDRESS = 0x38,
    HALT_TSTATES = 4
};

void z80_reset(struct z80 *cpu)
{
    cpu->regs = (struct z80_registers){.a = 0xFF, .f = 0xFF};
    cpu->regs.sp = 0xFFFF;
    cpu->r = 0;
    cpu->halted = cpu->after_ei = cpu->after_ld_a_ir = cpu->flags_changed = false;
    cpu->int_line = cpu->nmi_pending = false;
}

static uintptr_t page_base(unsigned page, const uint8_t *memory)
{
    return memory ? (uintptr_t)memory - (uintptr_t)page * Z80_PAGE_SIZE : 0;
}

void z80_map(struct z80 *cpu, unsigned page, uint8_t *read, uint8_t *write)
{
    cpu->read_pages[page] = read;
    cpu->write_pages[page] = write;
    cpu->read_bases[page] = page_base(page, read);
    cpu->write_bases[page] = page_base(page, write);
    uintptr_t base = cpu->read_bases[0];
    cpu->flat = true;
    for (unsigned i = 0; i < Z80_PAGES; i++)
        cpu->flat &= cpu->read_bases[i] == base && cpu->write_bases[i] == base;
    cpu->slice.disturbed = true;
}

void z80_map_ram(struct z80 *cpu, uint8_t *ram)
{
    for (unsigned page = 0; page < Z80_PAGES; page++)
        z80_map(cpu, page, ram + (size_t)page * Z80_PAGE_SIZE, ram + (size_t)page * Z80_PAGE_SIZE);
}

static unsigned execute(struct core *c)
{
    unsigned opcode = fetch_byte(c);
    unsigned hl = Z80_HL;
    if (opcode == PREFIX_BITS || opcode == PREFIX_EXTENDED) {
        spend(c, PREFIX_TSTATES);
        unsigned next = fetch_byte(c);
        return opcode == PREFIX_BITS ? execute_bits(c, next) : EXECUTE_EXTENDED(c, next);
    }
    if (opcode == PREFIX_IX || opcode == PREFIX_IY) {
        if (index_prefix_is_void(c))
            return PREFIX_TSTATES;
        spend(c, PREFIX_TSTATES);
        hl = opcode == PREFIX_IX ? Z80_IX : Z80_IY;
        opcode = fetch_byte(c);
        if (opcode == PREFIX_BITS)
            return execute_indexed_bits(c, hl);
    }
    return EXECUTE_BASE(c, opcode, hl);
}

static void run_one(struct z80 *cpu, struct z80_step *step)
{
    struct core c = {.cpu = cpu, .step = step};
    begin_slice(&c, 1);
    spend(&c, execute(&c));
    end_slice(&c);
}

static bool interrupt_is_due(const struct z80 *cpu)
{
    return cpu->nmi_pending || (cpu->int_line && cpu->regs.iff1 && !cpu->after_ei &&
                                cpu->tstates >= cpu->int_allowed_at);
}

bool z80_next_is_instruction(const struct z80 *cpu)
{
    return !cpu->halted && !interrupt_is_due(cpu);
}

static inline void take_interrupt(struct z80 *cpu, struct z80_step *step)
{
    struct z80_registers *regs = &cpu->regs;
    struct core c = {.cpu = cpu, .step = step};
    push(&c, regs->pc);
    regs->iff1 = false;
    if (cpu->nmi_pending) {
        cpu->nmi_pending = false;
        regs->pc = NMI_ADDRESS;
        cpu->tstates += 11;
    } else {
        regs->iff2 = false;
        if (cpu->after_ld_a_ir)
            regs->f &= (uint8_t)~FLAG_PV;
        uint8_t byte = cpu->bus.acknowledge(cpu->bus.context);
        if (regs->im == 2)
            regs->pc = read_word(&c, word(regs->i, byte));
        else
            regs->pc = regs->im == 1 ? MODE_1_ADDRESS : byte & 0x38;
        cpu->tstates += regs->im == 2 ? 19 : 13;
    }
    regs->wz = regs->pc;
    cpu->r = refreshed(cpu->r, 1);
    cpu->halted = cpu->after_ei = cpu->after_ld_a_ir = cpu->flags_changed = false;
}

/* A halted Z80 runs NOPs. */
static void stay_halted(struct z80 *cpu, uint64_t tstates)
{
    uint64_t cycles = (tstates - 1) / HALT_TSTATES + 1;
    cpu->tstates += cycles * HALT_TSTATES;
    cpu->r = refreshed(cpu->r, cycles);
}

static uint32_t slice_length(const struct z80 *cpu)
{
    if (cpu->int_line && cpu->regs.iff1)
        return 1; /* an interrupt that EI or RETN put off is due after one instruction */
    uint64_t left = cpu->deadline - cpu->tstates;
    return left < LONGEST_SLICE ? (uint32_t)left : LONGEST_SLICE;
}

void z80_run(struct z80 *cpu, uint64_t deadline)
{
    cpu->deadline = deadline;
    while (cpu->tstates < cpu->deadline) {
        uint32_t tstates = slice_length(cpu);
        if (interrupt_is_due(cpu))
            take_interrupt(cpu, NULL);
        else if (cpu->halted)
            stay_halted(cpu, tstates);
        else if (cpu->flat)
            z80_run_flat(cpu, tstates);
        else
            z80_run_paged(cpu, tstates);
    }
}

void z80_step(struct z80 *cpu, struct z80_step *step)
{
    *step = (struct z80_step){.kind = Z80_INSTRUCTION, .pc = cpu->regs.pc};
    if (interrupt_is_due(cpu)) {
        step->kind = cpu->nmi_pending ? Z80_NMI : Z80_INTERRUPT;
        take_interrupt(cpu, step);
    } else if (cpu->halted) {
        step->kind = Z80_HALTED;
        stay_halted(cpu, 1);
    } else {
        run_one(cpu, step);
    }
}

/* Returns true if the observer has ended it. */
static bool run_observed_slice(struct z80 *cpu, z80_observer *observe, void *context)
{
    struct z80_step step = {.kind = Z80_INSTRUCTION};
    struct core c = {.cpu = cpu, .step = &step};
    bool ended;
    begin_slice(&c, slice_length(cpu));
    do {
        step.pc = c.pc;
        step.read_count = step.write_count = 0;
        step.read_port = false;
        spend(&c, execute(&c));
        cpu->regs.pc = c.pc;
        cpu->tstates = now(&c);
        ended = observe(context, &step);
    } while (!ended && c.ticks < 0);
    end_slice(&c);
    return ended;
}

void z80_run_observed(struct z80 *cpu, uint64_t deadline, z80_observer *observe, void *context)
{
    cpu->deadline = deadline;
    for (bool ended = false; !ended && cpu->tstates < cpu->deadline;) {
        if (interrupt_is_due(cpu)) {
            struct z80_step step;
            z80_step(cpu, &step);
            ended = observe(context, &step);
        } else if (cpu->halted) {
            stay_halted(cpu, slice_length(cpu));
        } else {
            ended = run_observed_slice(cpu, observe, context);
        }
    }
}

bool z80_in_handler(struct z80_handler *handler, const struct z80 *cpu, const struct z80_step *step)
{
    if (!handler->running && (step->kind == Z80_NMI || step->kind == Z80_INTERRUPT))
        *handler = (struct z80_handler){true, step->pc, (uint16_t)(cpu->regs.sp + 2)};
    bool was_running = handler->running;
    handler->running &= cpu->regs.pc != handler->return_pc || cpu->regs.sp != handler->return_sp;
    return was_running;
}
