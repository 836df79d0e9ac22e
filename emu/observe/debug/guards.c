#include "emu/observe/debug/guards.h"

#include "emu/board.h"
#include "emu/observe/debug/program.h"

#include <stdio.h>
#include <string.h>

/* The same in every model. */
enum {
    STACK_SIZE = 32,
    FRAME_HOOK = 0x0080,   /* the word at BIOS_NMI_JP + 1 */
    FILE_BYTES = 0x40C6,   /* a word: the size of the file last looked up ... */
    FILE_SECTORS = 0x40C8, /* ... and its count of sectors */
    /* Since 2023. */
    PROMPT_ADDRESS = 0x40CF,
    FRAME_HOOK_ON = 0x4184
};

enum {
    STACK_REACH = 1024 /* a push further than this below a stack is on some other stack */
};

static uint16_t peek_word(const struct z80 *cpu, uint16_t address)
{
    return (uint16_t)(z80_peek(cpu, address) | z80_peek(cpu, (uint16_t)(address + 1)) << 8);
}

static void add_finding(struct guards *guards, struct guard_finding finding)
{
    for (unsigned i = 0; i < guards->finding_count; i++)
        if (guards->findings[i].kind == finding.kind && guards->findings[i].pc == finding.pc)
            return;
    if (guards->finding_count < GUARD_FINDINGS_MAX)
        guards->findings[guards->finding_count++] = finding;
}

/* What has been loaded */

static void set_loaded(struct guards *guards, uint16_t address, bool loaded)
{
    uint8_t *byte = &guards->loaded[address / 8], bit = (uint8_t)(1U << address % 8);
    *byte = (uint8_t)(loaded ? *byte | bit : *byte & ~bit);
}

static bool is_loaded(const struct guards *guards, uint16_t address)
{
    return guards->loaded[address / 8] >> address % 8 & 1;
}

void guards_note_load(struct guards *guards, uint16_t address, size_t count)
{
    while (count--)
        set_loaded(guards, address++, true);
}

/* dzOS loads whole sectors. Once it has written a file's last, what follows the file is padding. */
static void drop_padding(struct guards *guards, const struct z80 *cpu, uint16_t address)
{
    if (address < guards->machine->board->free_ram)
        return;
    if (address != guards->run_end)
        guards->run_start = address;
    guards->run_end = (uint16_t)(address + 1);
    unsigned length = address + 1U - guards->run_start;
    if (length != z80_peek(cpu, FILE_SECTORS) * (unsigned)DZFS_SECTOR_SIZE)
        return;
    unsigned size = peek_word(cpu, FILE_BYTES);
    while (size < length)
        set_loaded(guards, (uint16_t)(guards->run_start + size++), false);
}

/* Writes */

/* How many bytes of the stack that the shell lent reach down to `address`. */
static int stack_depth(const struct guards *guards, uint16_t address)
{
    return guards->entry_sp - address;
}

static bool is_push(const struct z80 *cpu, const struct z80_step *step)
{
    return step->write_count == 2 && step->writes[0].address == cpu->regs.sp;
}

static void check_program_write(struct guards *guards, const struct z80 *cpu,
                                const struct z80_step *step, uint16_t address)
{
    int depth = stack_depth(guards, address);
    bool is_hook = guards->machine->board->video && address / 2 == FRAME_HOOK / 2;
    if (!is_system_address(address) || is_hook || (depth >= -1 && depth <= STACK_SIZE))
        return;
    /* A program may also have moved to dzOS's own stack, where the built-in ROM lent it another. */
    bool past_stack = (depth > 0 && depth <= STACK_REACH) || address >= SYSTEM_END - STACK_REACH;
    if (past_stack && guards->stack_reported && address >= cpu->regs.sp)
        return; /* an overrun is one fault, however far the stack goes on to grow */
    bool overrun = past_stack && is_push(cpu, step);
    guards->stack_reported |= overrun;
    add_finding(guards, (struct guard_finding){overrun ? GUARD_STACK : GUARD_SYSTEM_WRITE, step->pc,
                                               address});
}

/*
 * The built-in ROMs keep variables among their code, so a write by the system is the program's
 * fault only if it goes through a pointer that the program set up for the call.
 */
static void check_system_write(struct guards *guards, const struct z80 *cpu,
                               const struct z80_step *step, uint16_t address)
{
    uint8_t opcode = z80_peek(cpu, step->pc), next = z80_peek(cpu, (uint16_t)(step->pc + 1));
    bool through_pointer = (opcode & 0xF8) == 0x70 || opcode == 0x36 || opcode == 0x12 ||
                           (opcode == 0xED && (next & 0xE7) == 0xA0) ||
                           (opcode == 0xDD && ((next & 0xF8) == 0x70 || next == 0x36));
    if (!through_pointer || !is_system_address(address))
        return;
    for (size_t i = 0; i < sizeof guards->given / sizeof *guards->given; i++)
        if (address == guards->given[i] && address != guards->found[i])
            add_finding(guards,
                        (struct guard_finding){GUARD_SYSTEM_WRITE, guards->call_pc, address});
}

/* The routines that a program calls share its stack. Interrupts do too, but only by chance. */
static void check_system_push(struct guards *guards, const struct z80 *cpu,
                              const struct z80_step *step, uint16_t address)
{
    if (guards->in_call && !guards->stack_reported && is_push(cpu, step) &&
        stack_depth(guards, address) == STACK_SIZE + 1) {
        guards->stack_reported = true;
        add_finding(guards, (struct guard_finding){GUARD_STACK, guards->call_pc, address});
    }
}

static void note_writes(struct guards *guards, const struct z80 *cpu, const struct z80_step *step)
{
    bool by_system = is_system_address(step->pc);
    for (unsigned i = 0; i < step->write_count; i++) {
        uint16_t address = step->writes[i].address;
        set_loaded(guards, address, true);
        if (step->kind != Z80_INSTRUCTION)
            continue;
        if (!by_system) {
            check_program_write(guards, cpu, step, address);
        } else if (!guards->handler.running) {
            drop_padding(guards, cpu, address);
            check_system_write(guards, cpu, step, address);
            check_system_push(guards, cpu, step, address);
        }
    }
}

/* Following the program */

static void note_crossing(struct guards *guards, const struct z80 *cpu, const struct z80_step *step)
{
    const uint16_t pointers[] = {cpu->regs.de, cpu->regs.hl, cpu->regs.ix};
    if (step_starts_program(cpu, step)) {
        guards->programs_started++;
        guards->entry_sp = cpu->regs.sp;
        guards->entry_top = peek_word(cpu, cpu->regs.sp);
        guards->prompt = peek_word(cpu, PROMPT_ADDRESS);
        guards->entry_im = cpu->regs.im;
        guards->entry_i = cpu->regs.i;
        guards->stack_reported = false;
    }
    if (is_system_address(step->pc))
        memcpy(guards->found, pointers, sizeof pointers);
    else
        guards->call_pc = step->pc;
    guards->in_call = !is_system_address(step->pc) && is_push(cpu, step);
    memcpy(guards->given, pointers, sizeof pointers);
}

/*
 * dzOS gives a program that is started by name no return address. Only the built-in ROMs let it end
 * with RET.
 */
static void check_return(struct guards *guards, const struct z80 *cpu, const struct z80_step *step)
{
    uint8_t opcode = z80_peek(cpu, step->pc);
    if (guards->programs_started && cpu->regs.sp == guards->entry_sp + 2 &&
        (opcode == 0xC9 || (opcode & 0xC7) == 0xC0))
        add_finding(guards, (struct guard_finding){GUARD_RET_TO_SHELL, guards->call_pc, 0});
}

/* dzOS's shell takes the machine as the program leaves it. */
static void check_ending(struct guards *guards, const struct z80 *cpu)
{
    guards->prompt = 0;
    if (!cpu->regs.iff1 || cpu->regs.im != guards->entry_im || cpu->regs.i != guards->entry_i)
        add_finding(guards, (struct guard_finding){GUARD_INTERRUPTS_LEFT, guards->call_pc, 0});
    uint16_t handler = peek_word(cpu, FRAME_HOOK);
    if (guards->machine->board->video && z80_peek(cpu, FRAME_HOOK_ON) == 1 &&
        !is_system_address(handler))
        add_finding(guards,
                    (struct guard_finding){GUARD_FRAME_HOOK_LEFT, guards->call_pc, handler});
}

static enum machine_stop check_step(void *context, const struct z80 *cpu,
                                    const struct z80_step *step)
{
    struct guards *guards = context;
    bool misused = guards->misused;
    guards->misused = false;
    /* Until the system first prints, it is copying its ROM about, and running from the copy. */
    if (!guards->machine->has_printed)
        return MACHINE_RUNNING;

    bool in_handler = (guards->handler.running || step->kind != Z80_INSTRUCTION) &&
                      z80_in_handler(&guards->handler, cpu, step);
    if (step->write_count)
        note_writes(guards, cpu, step);
    if (misused && !is_system_address(step->pc)) {
        guards->misuse.pc = step->pc;
        add_finding(guards, guards->misuse);
    }
    if (step_starts_program(cpu, step))
        guards->handler.running = in_handler = false;
    if (!in_handler && is_system_address(step->pc) != is_system_address(cpu->regs.pc))
        note_crossing(guards, cpu, step);
    if (cpu->regs.pc == guards->entry_top)
        check_return(guards, cpu, step);
    if (cpu->regs.pc == guards->prompt && guards->prompt && !guards->in_call)
        check_ending(guards, cpu);
    bool may_run =
        is_system_address(cpu->regs.pc) || is_loaded(guards, cpu->regs.pc) || cpu->halted;
    return may_run ? MACHINE_RUNNING : MACHINE_IN_UNLOADED_MEMORY;
}

static void note_misuse(void *context, enum machine_misuse misuse, uint16_t port)
{
    struct guards *guards = context;
    guards->misused = true;
    guards->misuse = (struct guard_finding){
        .kind = misuse == MISUSE_VIDEO_TOO_FAST ? GUARD_VIDEO_TOO_FAST : GUARD_UNDRIVEN_PORT,
        .address = port & 0xFF};
}

void guards_start(struct guards *guards, struct machine *machine)
{
    *guards = (struct guards){.machine = machine};
    machine->observer =
        (struct machine_observer){.context = guards, .step = check_step, .misuse = note_misuse};
}

/* Words */

const char *guard_code(enum guard_kind kind)
{
    static const char *const codes[] = {
        [GUARD_SYSTEM_WRITE] = "system-write",       [GUARD_STACK] = "stack-overrun",
        [GUARD_VIDEO_TOO_FAST] = "video-too-fast",   [GUARD_UNDRIVEN_PORT] = "undriven-port",
        [GUARD_RET_TO_SHELL] = "ret-to-shell",       [GUARD_INTERRUPTS_LEFT] = "interrupts-left",
        [GUARD_FRAME_HOOK_LEFT] = "frame-hook-left",
    };
    return codes[kind];
}

const char *guard_describe(const struct guard_finding *finding, char text[GUARD_TEXT_SIZE])
{
    size_t used = (size_t)snprintf(text, GUARD_TEXT_SIZE, "the instruction at %04X ", finding->pc);
    char *rest = text + used;
    size_t room = GUARD_TEXT_SIZE - used;
    switch (finding->kind) {
    case GUARD_SYSTEM_WRITE:
        snprintf(rest, room, "writes to %04X, in the system's code; keep data in free memory",
                 finding->address);
        break;
    case GUARD_STACK:
        snprintf(rest, room,
                 "overruns dzOS's %d-byte stack, which has the system's jump table below it; "
                 "point SP at a stack of the program's own",
                 STACK_SIZE);
        break;
    case GUARD_RET_TO_SHELL:
        snprintf(
            rest, room,
            "ends the program with a RET, which crashes real dzOS if it was started by its name; "
            "jump to the shell's prompt instead");
        break;
    case GUARD_INTERRUPTS_LEFT:
        snprintf(rest, room,
                 "returns to the shell with interrupts off or changed, so real dzOS gets no more "
                 "keys; restore I and the interrupt mode, and use EI");
        break;
    case GUARD_FRAME_HOOK_LEFT:
        snprintf(rest, room,
                 "returns to the shell with the frame handler at %04X still on, and the next "
                 "program may load over it; set NMI_usr_jump to 0 first",
                 finding->address);
        break;
    case GUARD_VIDEO_TOO_FAST:
        snprintf(rest, room,
                 "accesses video memory too fast for the video chip, which would lose bytes; "
                 "leave 8 microseconds between accesses");
        break;
    default:
        snprintf(rest, room, "reads port %02X, which nothing drives, so its value is not defined",
                 finding->address);
    }
    return text;
}
