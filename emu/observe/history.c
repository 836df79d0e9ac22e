#include "emu/observe/history.h"

#include <string.h>

/* Longer than a crash takes to be noticed, and short enough to replay in a blink. */
enum {
    COPY_INTERVAL = 8 * 1024 * 1024
};

bool history_init(struct history *history, const struct machine *machine)
{
    *history = (struct history){machine_clone(machine), machine_clone(machine)};
    return history->older && history->newer;
}

void history_free(struct history *history)
{
    machine_destroy(history->older);
    machine_destroy(history->newer);
    *history = (struct history){0};
}

void history_restart(struct history *history, const struct machine *machine)
{
    machine_copy(history->older, machine);
    machine_copy(history->newer, machine);
}

void history_update(struct history *history, const struct machine *machine)
{
    if (machine->cpu.tstates - history->newer->cpu.tstates < COPY_INTERVAL)
        return;
    *history = (struct history){.older = history->newer, .newer = history->older};
    machine_copy(history->newer, machine);
}

static void append(struct trail *trail, const struct z80 *cpu)
{
    struct trail_entry entry = {.address = cpu->regs.pc, .times = 1};
    z80_peek_bytes(cpu, entry.address, entry.code, sizeof entry.code);
    if (trail->count > 0) {
        struct trail_entry *last = &trail->entries[trail->count - 1];
        bool more_nops = last->code[0] == 0 && entry.code[0] == 0;
        if (more_nops || last->address == entry.address) {
            last->times++;
            return;
        }
    }
    if (trail->count == HISTORY_LENGTH)
        memmove(trail->entries, trail->entries + 1, --trail->count * sizeof entry);
    trail->entries[trail->count++] = entry;
}

struct trail history_trail(struct history *history, const struct machine *machine, bool to_zero)
{
    struct machine *replay = history->older;
    const struct z80 *cpu = &replay->cpu;
    machine_isolate(replay);
    struct trail trail = {0}, at_zero = {0}, interrupted = {0};
    struct z80_handler handler = {0};
    struct z80_step step;
    while (cpu->tstates < machine->cpu.tstates) {
        if (z80_next_is_instruction(cpu))
            append(&trail, cpu);
        else if (!handler.running)
            interrupted = trail;
        machine_step(replay, &step);
        /* An interrupt that has come and gone would only crowd out the trail that matters. */
        if (z80_in_handler(&handler, cpu, &step) && !handler.running)
            trail = interrupted;
        if (to_zero && cpu->regs.pc == 0) {
            at_zero = trail;
            at_zero.regs = cpu->regs;
        }
    }
    trail.regs = machine->cpu.regs;
    if (memcmp(&cpu->regs, &trail.regs, sizeof trail.regs) != 0)
        trail.count = at_zero.count = 0;
    history_restart(history, machine);
    return at_zero.count ? at_zero : trail;
}
