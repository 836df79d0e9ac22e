#include "emu/observe/watch.h"

#include "emu/observe/key_cells.h"
#include "emu/z80/disassemble.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    GLANCE_TSTATES = 4000,   /* and, once the guest has polled ... */
    POLLING_TSTATES = 32000, /* ... time for a slow polling loop to repeat */
    FRAMES_PER_LOOK = 3,
    TIGHT_GAP = 256, /* T-states between polls that leave no time for real work */
    TIGHT_POLLS = 32,
    COUNTS_PER_LAP = 4,
    COUNTER_LAPS = 288, /* 256, and time for what the guest does as the count wraps */
    EMPTY_NOPS = 2048,  /* more than any program pads or delays with */
    NOP = 0x00
};

/* Finding a cycle: the guest's return to a state that it has been in */

/* Brent's search: compare each state with an anchor that moves ever more rarely. */
struct cycle {
    struct z80_registers anchor;
    uint64_t anchored_at;
    unsigned steps, span; /* it moves when the one reaches the other */

    /* Since the anchor: */
    struct z80_registers lowest; /* the state with the lowest PC */
    uint64_t changes;            /* a digest of memory's changes, which is 0 if all are undone */
    uint8_t drift;               /* their sum */
    bool polled;
};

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
        ptrdiff_t offset = machine_offset(machine, write->address);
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

/* Watching */

struct watcher {
    struct machine *machine;
    enum watch_length length;
    uint64_t start, end;
    uint64_t counter_end; /* from await_counter(), or 0 */
    struct key_cells cells;
    struct cycle cycle;
    struct z80_handler handler;
    uint64_t last_poll;
    unsigned tight_polls, nops; /* each in a row */

    bool cycled;
    bool worked; /* read a port or changed a variable, outside any interrupt handler */
    bool woke;   /* did anything but sit in a HALT */
    struct sighting seen;
};

static void note_work(struct watcher *watcher, const struct z80_step *step)
{
    const struct z80 *cpu = &watcher->machine->cpu;
    bool executed = step->kind == Z80_INSTRUCTION;
    watcher->woke |= step->kind != Z80_HALTED;
    watcher->seen.wrapped |=
        executed && step->pc == UINT16_MAX && cpu->regs.pc < Z80_LONGEST_INSTRUCTION;
    if (z80_in_handler(&watcher->handler, cpu, step))
        return;
    watcher->worked |= step->read_port || step_changed_variable(cpu, step);
    watcher->nops = executed && z80_peek(cpu, step->pc) == NOP ? watcher->nops + 1 : 0;
    watcher->seen.astray |= watcher->nops == EMPTY_NOPS;
}

static void note_poll(struct watcher *watcher)
{
    uint64_t now = watcher->machine->cpu.tstates;
    watcher->tight_polls = now - watcher->last_poll < TIGHT_GAP ? watcher->tight_polls + 1 : 0;
    watcher->last_poll = now;
    watcher->seen.polled = true;
    watcher->seen.wants_key = watcher->tight_polls == TIGHT_POLLS;
    if (watcher->length == WATCH_GLANCE)
        watcher->end = watcher->start + POLLING_TSTATES;
}

static void note_state(struct watcher *watcher, const struct z80_step *step, bool poll)
{
    struct cycle *cycle = &watcher->cycle;
    const struct z80 *cpu = &watcher->machine->cpu;
    if (closes_cycle(cycle, watcher->machine, step, poll)) {
        watcher->cycled = true;
        watcher->seen.wants_key |= cycle->polled;
        watcher->seen.loop = cycle->lowest;
        move_anchor(cycle, cpu, cycle->span);
    } else if (!watcher->counter_end) {
        watcher->counter_end = await_counter(cycle, cpu);
    }
}

static bool is_done(const struct watcher *watcher)
{
    uint64_t now = watcher->machine->cpu.tstates;
    return watcher->seen.wants_key || (now >= watcher->end && now >= watcher->counter_end);
}

static struct sighting conclude(const struct watcher *watcher)
{
    struct sighting seen = watcher->seen;
    seen.waiting = watcher->cycled && !watcher->worked;
    if (watcher->length == WATCH_GLANCE)
        return seen;
    bool polls_between_waits = seen.polled && watcher->cycled;
    /* A HALT that no timer has ended, and that a key's interrupt would, waits for that key. */
    bool sleeps_until_key = !watcher->woke && watcher->cells.count > 0;
    seen.wants_key |= polls_between_waits || sleeps_until_key;
    seen.halted = !watcher->woke && !seen.wants_key;
    return seen;
}

struct sighting watch(struct machine *machine, struct machine *twin, enum watch_length length)
{
    const uint64_t now = machine->cpu.tstates, busy_until = machine->busy_until;
    struct watcher watcher = {
        .machine = machine,
        .length = length,
        .start = now,
        .end = now + (length == WATCH_GLANCE ? GLANCE_TSTATES
                                             : FRAMES_PER_LOOK * machine_tick_length(machine)),
        .cells = key_cells_learn(machine, twin),
        .last_poll = now,
    };
    move_anchor(&watcher.cycle, &machine->cpu, 1);
    while (!is_done(&watcher)) {
        struct z80_step step;
        machine_step(machine, &step);
        if (machine->busy_until != busy_until)
            return (struct sighting){.polled = watcher.seen.polled};
        note_work(&watcher, &step);
        bool poll = key_cells_polled(&watcher.cells, machine, &step);
        if (poll)
            note_poll(&watcher);
        note_state(&watcher, &step, poll);
    }
    return conclude(&watcher);
}
