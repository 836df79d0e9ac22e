#include "emu/watch.h"

#include "emu/board.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CELLS = 16,
    HANDLER_STEPS = 2000,    /* the most that a keyboard interrupt may take to come and go */
    GLANCE_TSTATES = 4000,   /* and, once the guest has polled ... */
    POLLING_TSTATES = 32000, /* ... time for a slow polling loop to repeat */
    FRAMES_PER_LOOK = 3,
    TIGHT_GAP = 256, /* T-states between polls that leave no time for real work */
    TIGHT_POLLS = 32,
    COUNTS_PER_LAP = 4,
    COUNTER_LAPS = 288 /* 256, and time for what the guest does as the count wraps */
};

/* Where a key lands, as offsets into the board, so that paging cannot confuse them. */
struct cells {
    ptrdiff_t offsets[MAX_CELLS];
    unsigned count;
};

/* Brent's cycle search: compare each state with an anchor that moves ever more rarely. */
struct cycle {
    struct z80_registers anchor;
    struct z80_registers lowest; /* the state with the lowest PC since the anchor */
    uint64_t changes;            /* a digest of memory's changes since the anchor: 0 if none */
    bool polled;                 /* since the anchor */
    unsigned steps, span;
    uint64_t anchored_at;
    uint8_t drift; /* the sum of memory's changes since the anchor */
};

static ptrdiff_t offset_of(const struct machine *machine, uint16_t address)
{
    return z80_locate(&machine->cpu, address) - (const uint8_t *)machine;
}

static unsigned find_cell(const struct cells *cells, ptrdiff_t offset)
{
    unsigned i = 0;
    while (i < cells->count && cells->offsets[i] != offset)
        i++;
    return i;
}

/* Whether one of a step's writes changed a variable, as opposed to the stack. */
static bool changed_variable(const struct z80 *cpu, const struct z80_step *step, unsigned write)
{
    bool pushed = step->write_count == 2 && step->writes[0].address == cpu->regs.sp;
    return write < step->write_count && !pushed &&
           step->writes[write].before != step->writes[write].after;
}

static void note_changes(struct cells *cells, const struct machine *twin,
                         const struct z80_step *step)
{
    for (unsigned i = 0; i < step->write_count; i++) {
        ptrdiff_t offset = offset_of(twin, step->writes[i].address);
        if (changed_variable(&twin->cpu, step, i) && cells->count < MAX_CELLS &&
            find_cell(cells, offset) == cells->count)
            cells->offsets[cells->count++] = offset;
    }
}

/* The twin's CPU steps without its board's events, so that no other handler gets mixed in. */
static struct cells learn_key_cells(const struct machine *machine, struct machine *twin)
{
    if (machine->cpu.int_line)
        return (struct cells){0}; /* that handler would be taken for the keyboard's */
    machine_copy(twin, machine);
    machine_isolate(twin);
    struct z80 *cpu = &twin->cpu;
    cpu->nmi_pending = false;
    machine_press(twin, '\a'); /* unlikely to be in a buffer already */

    struct cells cells = {0};
    struct z80_handler handler = {0};
    for (unsigned steps = 0; steps < HANDLER_STEPS && (cpu->int_line || handler.running); steps++) {
        struct z80_step step;
        z80_step(cpu, &step);
        if (z80_in_handler(&handler, cpu, &step))
            note_changes(&cells, twin, &step);
    }
    return cells;
}

/* A cell that the guest writes before it reads is scratch that the handler happens to share. */
static bool is_poll(struct cells *cells, const struct machine *machine, const struct z80_step *step)
{
    bool poll = step->read_port && (step->port & 0xFF) == machine->board->key_port;
    for (unsigned i = 0; i < step->read_count; i++)
        poll |= find_cell(cells, offset_of(machine, step->reads[i])) < cells->count;
    for (unsigned i = 0; i < step->write_count; i++) {
        unsigned cell = find_cell(cells, offset_of(machine, step->writes[i].address));
        if (cell < cells->count)
            cells->offsets[cell] = cells->offsets[--cells->count];
    }
    return poll;
}

static uint64_t digest(ptrdiff_t offset, uint8_t value)
{
    uint64_t mixed = ((uint64_t)offset << 8 | value) * 0x9E3779B97F4A7C15U;
    return (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9U;
}

static void move_anchor(struct cycle *cycle, const struct z80 *cpu, unsigned span)
{
    *cycle = (struct cycle){
        .anchor = cpu->regs, .lowest = cpu->regs, .span = span, .anchored_at = cpu->tstates};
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
    cycle->polled |= poll;
    for (unsigned i = 0; i < step->write_count; i++) {
        const struct z80_write *write = &step->writes[i];
        ptrdiff_t offset = offset_of(machine, write->address);
        cycle->changes ^= digest(offset, write->before) ^ digest(offset, write->after);
        cycle->drift += (uint8_t)(write->after - write->before);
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

/*
 * A loop that counts its polls in a byte comes back to the same state only after up to 256 laps. If
 * a lap that looks like one has just ended, keeps the anchor for them, and returns when they end.
 */
static uint64_t await_counter(struct cycle *cycle, const struct z80 *cpu)
{
    uint64_t lap = cpu->tstates - cycle->anchored_at;
    if (!cycle->polled || abs((int8_t)cycle->drift) > COUNTS_PER_LAP || lap > GLANCE_TSTATES ||
        memcmp(&cpu->regs, &cycle->anchor, sizeof cpu->regs) != 0)
        return 0;
    cycle->span = UINT_MAX;
    return cpu->tstates + COUNTER_LAPS * lap;
}

struct sighting watch(struct machine *machine, struct machine *twin, enum watch_length length)
{
    const struct z80 *cpu = &machine->cpu;
    const uint64_t start = cpu->tstates, busy_until = machine->busy_until;
    const bool glance = length == WATCH_GLANCE;
    uint64_t end =
        start + (glance ? GLANCE_TSTATES : FRAMES_PER_LOOK * machine_tick_length(machine));
    struct cells cells = learn_key_cells(machine, twin);
    struct cycle cycle;
    move_anchor(&cycle, cpu, 1);
    struct sighting seen = {0};
    struct z80_handler handler = {0};
    bool paced = false, worked = false, asleep = !glance;
    uint64_t last_poll = start, counter_end = 0;
    unsigned tight_polls = 0;

    while ((cpu->tstates < end || cpu->tstates < counter_end) && !seen.wants_key) {
        struct z80_step step;
        machine_step(machine, &step);
        if (machine->busy_until != busy_until)
            return (struct sighting){.polled = seen.polled};
        if (!z80_in_handler(&handler, cpu, &step))
            worked |= step.read_port || changed_variable(cpu, &step, 0) ||
                      changed_variable(cpu, &step, 1);
        asleep &= step.kind == Z80_HALTED;
        seen.wrapped |= step.kind == Z80_INSTRUCTION && step.pc == UINT16_MAX && cpu->regs.pc < 4;

        bool poll = is_poll(&cells, machine, &step);
        if (poll) {
            tight_polls = cpu->tstates - last_poll < TIGHT_GAP ? tight_polls + 1 : 0;
            last_poll = cpu->tstates;
            seen.polled = true;
            seen.wants_key = tight_polls == TIGHT_POLLS;
            end = glance ? start + POLLING_TSTATES : end;
        }
        if (closes_cycle(&cycle, machine, &step, poll)) {
            seen.wants_key |= cycle.polled;
            paced = true;
            seen.loop = cycle.lowest;
            move_anchor(&cycle, cpu, cycle.span);
        } else if (!counter_end) {
            counter_end = await_counter(&cycle, cpu);
        }
    }
    seen.waiting = paced && !worked;
    seen.wants_key |= !glance && seen.polled && paced;
    /* A HALT that no timer has ended, and that a key's interrupt would, waits for that key. */
    seen.wants_key |= asleep && cells.count > 0;
    seen.halted = asleep && !seen.wants_key;
    return seen;
}
