#include "emu/board.h"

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
    machine->drives.rehearsal = true;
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

/* Returns true if the step has set `stop`. */
static bool take_step(struct machine *machine, struct z80_step *step)
{
    const struct machine_observer *observer = &machine->observer;
    if (machine->host.trace_instruction && z80_next_is_instruction(&machine->cpu))
        machine->host.trace_instruction(machine->host.context, &machine->cpu);
    z80_step(&machine->cpu, step);
    enum machine_stop stop =
        observer->step ? observer->step(observer->context, &machine->cpu, step) : MACHINE_RUNNING;
    fire_events(machine);
    if (stop != MACHINE_RUNNING)
        machine->stop = stop;
    return stop != MACHINE_RUNNING;
}

void machine_step(struct machine *machine, struct z80_step *step)
{
    take_step(machine, step);
}

void machine_run(struct machine *machine, uint64_t deadline)
{
    struct z80_step step;
    while (machine->cpu.tstates < deadline) {
        if (machine->host.trace_instruction || machine->observer.step) {
            if (take_step(machine, &step))
                return;
        } else {
            z80_run(&machine->cpu, machine->next_due < deadline ? machine->next_due : deadline);
            fire_events(machine);
        }
    }
}

void machine_press(struct machine *machine, uint8_t key)
{
    machine->board->press(machine, key);
}

const struct tms9918 *machine_video(const struct machine *machine)
{
    return machine->board->video ? machine->board->video(machine) : NULL;
}
