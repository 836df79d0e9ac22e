#include "emu/board.h"
#include "emu/wild_jumps.h"

#include <stdlib.h>
#include <string.h>

enum {
    EVENT_TICK = MACHINE_EVENTS
};

static uint8_t traced_in(void *context, uint16_t port)
{
    struct machine *machine = context;
    uint8_t value = machine->board->bus.in(machine, port);
    machine->host.trace_port(machine->host.context, false, port, value);
    return value;
}

static void traced_out(void *context, uint16_t port, uint8_t value)
{
    struct machine *machine = context;
    machine->host.trace_port(machine->host.context, true, port, value);
    machine->board->bus.out(machine, port, value);
}

/* Sets every pointer that leads back into the machine. */
static void connect(struct machine *machine)
{
    struct z80_bus *bus = &machine->cpu.bus;
    *bus = machine->board->bus;
    bus->context = machine;
    if (machine->host.trace_port) {
        bus->in = traced_in;
        bus->out = traced_out;
    }
    machine->board->map(machine);
}

struct machine *machine_create(const struct board *board, const uint8_t *rom, size_t rom_size,
                               const struct machine_host *host, const struct drives *drives)
{
    struct machine *machine = calloc(1, board->size);
    if (!machine)
        return NULL;
    machine->board = board;
    machine->host = *host;
    machine->drives = *drives;
    machine->cpu.skip_waits = true;
    machine->clock_hz = board->clock_hz;
    board->power_on(machine, rom, rom_size);
    machine_reset(machine);
    return machine;
}

void machine_copy(struct machine *to, const struct machine *from)
{
    memcpy(to, from, from->board->size);
    connect(to);
}

struct machine *machine_clone(const struct machine *machine)
{
    struct machine *copy = malloc(machine->board->size);
    if (copy)
        machine_copy(copy, machine);
    return copy;
}

void machine_isolate(struct machine *machine)
{
    const struct machine_host *host = &machine->host;
    machine->host = (struct machine_host){.context = host->context, .now = host->now};
    machine->observer = (struct machine_observer){0};
    machine->journal = NULL;
    machine->drives.journal = NULL;
    machine->drives.dry_run = true;
    connect(machine);
}

void machine_destroy(struct machine *machine)
{
    free(machine);
}

void machine_reset(struct machine *machine)
{
    z80_reset(&machine->cpu);
    for (unsigned event = 0; event < MACHINE_EVENTS; event++)
        machine->due[event] = MACHINE_NEVER;
    machine->next_due = MACHINE_NEVER;
    machine->clock_hz = machine->board->clock_hz;
    machine->restarted = machine->has_printed = machine->reset_wanted = false;
    machine->stop = MACHINE_RUNNING;
    machine->board->reset(machine);
    machine_schedule(machine, EVENT_TICK, machine->cpu.tstates + machine_tick_length(machine));
    connect(machine);
    wild_jumps_arm(machine);
}

uint64_t machine_tick_length(const struct machine *machine)
{
    uint32_t frame = machine->board->frame_tstates;
    return frame ? frame : machine->clock_hz / MACHINE_TICK_RATE;
}

static void tick(struct machine *machine, uint64_t due)
{
    machine_schedule(machine, EVENT_TICK, due + machine_tick_length(machine));
    if (machine->host.tick)
        machine->host.tick(machine->host.context);
}

/* With so few events, a scan beats a heap. */
static void fire_events(struct machine *machine)
{
    while (machine->next_due <= machine->cpu.tstates) {
        machine->next_due = MACHINE_NEVER;
        for (unsigned event = 0; event <= EVENT_TICK; event++) {
            uint64_t due = machine->due[event];
            if (due <= machine->cpu.tstates) {
                machine->due[event] = MACHINE_NEVER;
                if (event == EVENT_TICK)
                    tick(machine, due);
                else
                    machine->board->event(machine, event, due);
                if (machine->reset_wanted)
                    machine_reset(machine);
            } else if (due < machine->next_due) {
                machine->next_due = due;
            }
        }
    }
}

/* Running */

struct run {
    struct machine *machine;
    enum machine_stop stop;
};

static bool observe(void *context, const struct z80_step *step)
{
    struct run *run = context;
    const struct machine_observer *observer = &run->machine->observer;
    run->stop = observer->step(observer->context, &run->machine->cpu, step);
    return run->stop != MACHINE_RUNNING;
}

static void set_traps(struct machine *machine)
{
    for (unsigned i = 0; i < machine->observer.trap_count; i++)
        machine->cpu.traps[machine->observer.traps[i] / Z80_TRAP_SIZE] = true;
}

static void judge_trap(struct run *run)
{
    struct machine *machine = run->machine;
    machine->cpu.trapped = false;
    enum machine_stop verdict = wild_jumps_judge(machine);
    set_traps(machine);
    if (verdict != MACHINE_RUNNING)
        run->stop = verdict;
    for (unsigned i = 0; i < machine->observer.trap_count; i++)
        if (run->stop == MACHINE_RUNNING && machine->cpu.regs.pc == machine->observer.traps[i])
            run->stop = MACHINE_PAUSED;
}

/* Catches up with the CPU. Returns true if the run is to stop. */
static bool after_cpu(struct run *run)
{
    if (run->machine->cpu.trapped)
        judge_trap(run);
    fire_events(run->machine);
    if (run->stop == MACHINE_RUNNING)
        return false;
    run->machine->stop = run->stop;
    return true;
}

static void take_step(struct run *run, struct z80_step *step)
{
    struct machine *machine = run->machine;
    if (machine->host.trace_instruction && z80_next_is_instruction(&machine->cpu))
        machine->host.trace_instruction(machine->host.context, &machine->cpu);
    z80_step(&machine->cpu, step);
    if (machine->observer.step)
        observe(run, step);
}

void machine_step(struct machine *machine, struct z80_step *step)
{
    struct run run = {machine, MACHINE_RUNNING};
    set_traps(machine);
    take_step(&run, step);
    after_cpu(&run);
}

void machine_run(struct machine *machine, uint64_t deadline)
{
    struct run run = {machine, MACHINE_RUNNING};
    struct z80_step step;
    set_traps(machine);
    while (machine->cpu.tstates < deadline) {
        uint64_t end = machine->next_due < deadline ? machine->next_due : deadline;
        if (machine->host.trace_instruction)
            take_step(&run, &step);
        else if (machine->observer.step)
            z80_run_observed(&machine->cpu, end, observe, &run);
        else
            z80_run(&machine->cpu, end);
        if (after_cpu(&run))
            return;
    }
}

void machine_press(struct machine *machine, uint8_t key)
{
    if (machine->journal)
        journal_add(machine->journal, JOURNAL_KEY, machine->cpu.tstates, key);
    machine->board->press(machine, key);
}

const struct tms9918 *machine_video(const struct machine *machine)
{
    return machine->board->video ? machine->board->video(machine) : NULL;
}
