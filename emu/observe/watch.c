#include "emu/observe/watch.h"

#include "emu/board.h"
#include "emu/z80/disassemble.h"

#include <string.h>

enum {
    LAPS = 2,
    LAPS_SECONDS = 3, /* the longest to wait for them: enough for a loop that polls each second */
    POLL_SITES = 8,
    TIGHT_GAP = 256,   /* T-states between polls that leave no time for real work */
    EMPTY_NOPS = 2048, /* more than any program pads or delays with */
    NOP = 0x00
};

/* Finding a cycle: the guest's return to a state that it has been in */

/* Brent's search: compare each state with an anchor that moves ever more rarely. */
struct cycle {
    struct z80_registers anchor;
    unsigned steps, span; /* the anchor moves when `steps` reaches `span` */

    /* Since the anchor: */
    struct z80_registers lowest; /* the state with the lowest PC */
    uint64_t changes;            /* a digest of memory's changes, which is 0 if all are undone */
    bool polled;
    bool read_port, read_variable; /* other than by polling */
};

static uint64_t digest(ptrdiff_t offset, uint8_t value)
{
    uint64_t mixed = ((uint64_t)offset << 8 | value) * 0x9E3779B97F4A7C15U;
    return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9U;
}

static void move_anchor(struct cycle *cycle, const struct z80 *cpu, unsigned span)
{
    *cycle = (struct cycle){.anchor = cpu->regs, .lowest = cpu->regs, .span = span};
}

/* Takes in one step, and returns true if registers and memory are back as they were. */
static bool closes_cycle(struct cycle *cycle, const struct machine *machine,
                         const struct z80_step *step, bool poll)
{
    const struct z80 *cpu = &machine->cpu;
    if (step->kind == Z80_NMI || step->kind == Z80_INTERRUPT) {
        move_anchor(cycle, cpu, 1);
        return false;
    }
    bool popped = step->read_count == 2 && (uint16_t)(step->reads[0] + 2) == cpu->regs.sp;
    cycle->polled |= poll;
    cycle->read_port |= step->read_port && !poll;
    cycle->read_variable |= step->read_count && !poll && !popped;
    for (unsigned i = 0; i < step->write_count; i++) {
        const struct z80_write *write = &step->writes[i];
        ptrdiff_t offset = machine_offset(machine, write->address);
        cycle->changes ^= digest(offset, write->before) ^ digest(offset, write->after);
    }
    if (cpu->regs.pc < cycle->lowest.pc)
        cycle->lowest = cpu->regs;
    if (cpu->regs.pc == cycle->anchor.pc && cycle->changes == 0 &&
        memcmp(&cpu->regs, &cycle->anchor, sizeof cpu->regs) == 0)
        return true;
    if (++cycle->steps == cycle->span)
        move_anchor(cycle, cpu, 2 * cycle->span);
    return false;
}

/* Only a board's event can raise an interrupt, whose handler could then change a variable. */
static bool has_events(const struct machine *machine)
{
    for (unsigned event = 0; event < MACHINE_EVENTS; event++)
        if (machine->due[event] != MACHINE_NEVER)
            return true;
    return false;
}

/* Watching */

struct watcher {
    struct sandbox *sandbox;
    const struct watch_plan *plan;
    struct key_cells cells;
    struct cycle cycle;
    struct z80_handler handler;
    struct {
        uint16_t pc, sp;
        unsigned polls;
    } sites[POLL_SITES];
    unsigned polls, laps;
    unsigned nops; /* in a row */

    bool known;  /* all that it has done is in the plan's footprint */
    bool cycled; /* with or without polling */
    bool worked; /* it read a port or changed a variable, outside any interrupt handler */
    bool woke;   /* it did anything but sit in a HALT */
    struct observation seen;
};

static void note_instruction(struct watcher *watcher, const struct z80_step *step)
{
    const struct machine *machine = watcher->sandbox->machine;
    const struct z80 *cpu = &machine->cpu;
    const struct watch_plan *plan = watcher->plan;
    watcher->worked |= step->read_port || step_changed_variable(cpu, step);
    watcher->nops = z80_peek(cpu, step->pc) == NOP ? watcher->nops + 1 : 0;
    watcher->seen.astray |= watcher->nops == EMPTY_NOPS;
    watcher->known = watcher->known && footprint_has(plan->known, machine, step);
    if (plan->record)
        footprint_add(plan->record, machine, step);
}

static void note_poll(struct watcher *watcher, uint16_t pc, uint16_t sp)
{
    if (watcher->polls++ == 0)
        watcher->seen.first_poll = watcher->sandbox->machine->cpu.tstates;
    for (size_t i = 0; i < POLL_SITES; i++) {
        if (watcher->sites[i].polls && (watcher->sites[i].pc != pc || watcher->sites[i].sp != sp))
            continue;
        watcher->sites[i].pc = pc;
        watcher->sites[i].sp = sp;
        if (watcher->sites[i].polls++ > watcher->laps)
            watcher->laps++;
        break;
    }
}

static void note_cycle(struct watcher *watcher, uint64_t end)
{
    struct machine *machine = watcher->sandbox->machine;
    struct cycle *cycle = &watcher->cycle;
    watcher->cycled = true;
    watcher->seen.loop = cycle->lowest;
    watcher->seen.repeats |= cycle->polled;
    watcher->seen.endless |=
        cycle->polled && !cycle->read_port && !(cycle->read_variable && has_events(machine));
    /* Such a cycle, or a HALT, only goes round until the next event, so it need not be stepped. */
    const struct z80 *cpu = &machine->cpu;
    if (!cycle->polled && !cycle->read_port && !cpu->nmi_pending &&
        !(cpu->int_line && cpu->regs.iff1))
        machine_run(machine, machine->next_due < end ? machine->next_due : end);
    move_anchor(cycle, cpu, cycle->span);
}

static void take_step(struct watcher *watcher, uint64_t end)
{
    struct machine *machine = watcher->sandbox->machine;
    const struct z80 *cpu = &machine->cpu;
    struct z80_step step;
    machine_step(machine, &step);
    bool executed = step.kind == Z80_INSTRUCTION;
    watcher->woke |= step.kind != Z80_HALTED;
    watcher->seen.wrapped |=
        executed && step.pc == UINT16_MAX && cpu->regs.pc < Z80_LONGEST_INSTRUCTION;
    if (!z80_in_handler(&watcher->handler, cpu, &step) && executed)
        note_instruction(watcher, &step);
    bool poll = key_cells_polled(&watcher->cells, machine, &step);
    if (poll)
        note_poll(watcher, step.pc, cpu->regs.sp);
    if (closes_cycle(&watcher->cycle, machine, &step, poll))
        note_cycle(watcher, end);
}

/* When to stop, as things stand. */
static uint64_t length_wanted(const struct watcher *watcher)
{
    const struct watch_plan *plan = watcher->plan;
    bool lapped = watcher->laps >= LAPS;
    bool decided = watcher->seen.endless || (watcher->known && lapped) ||
                   (watcher->seen.repeats && plan->until_repeat);
    if (decided || sandbox_cannot_go_on(watcher->sandbox))
        return 0;
    bool needs_laps = plan->record ? watcher->polls > 0 : watcher->known && watcher->woke;
    if (needs_laps && !lapped && !watcher->sandbox->new_line)
        return (uint64_t)LAPS_SECONDS * watcher->sandbox->machine->clock_hz;
    return watcher->polls ? plan->polling_length : plan->length;
}

struct observation watch(struct sandbox *sandbox, const struct key_cells *cells,
                         const struct watch_plan *plan)
{
    const struct machine *machine = sandbox->machine;
    const uint64_t start = machine->cpu.tstates, busy_until = machine->busy_until;
    struct watcher watcher = {
        .sandbox = sandbox, .plan = plan, .cells = *cells, .known = plan->known != NULL};
    move_anchor(&watcher.cycle, &machine->cpu, 1);
    for (uint64_t end; machine->cpu.tstates < (end = start + length_wanted(&watcher));)
        take_step(&watcher, end);

    struct observation seen = watcher.seen;
    bool quiet = machine->busy_until == busy_until && !sandbox_cannot_go_on(sandbox);
    seen.polled = watcher.polls > 0;
    seen.lapped = watcher.laps >= LAPS;
    seen.familiar = watcher.known && seen.lapped && !sandbox_made_progress(sandbox);
    seen.endless &= quiet;
    seen.idles =
        watcher.cycled || machine->cpu.tstates - start < (uint64_t)watcher.polls * TIGHT_GAP;
    seen.asleep = quiet && !watcher.woke;
    seen.blocked = quiet && watcher.cycled && !watcher.worked;
    return seen;
}
