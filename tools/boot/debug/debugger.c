#include "tools/boot/debug/debugger.h"

#include "dzfs/device/host.h"
#include "emu/observe/debug/trail.h"
#include "tools/cli/output.h"
#include "tools/guest/trace.h"

#include <unistd.h>

static void start_guards(struct debugger *debugger)
{
    if (!debugger->options->check)
        return;
    guards_start(&debugger->guards, debugger->machine);
    debugger->guards_observer = debugger->machine->observer;
    debugger->findings_shown = 0;
}

bool debugger_init(struct debugger *debugger, struct machine *machine,
                   const struct debug_options *options, struct console *console)
{
    debugger->machine = machine;
    debugger->options = options;
    debugger->console = console;
    start_guards(debugger);
    return history_start(&debugger->history, machine);
}

void debugger_free(struct debugger *debugger)
{
    history_free(&debugger->history);
}

const struct machine *debugger_view(const struct debugger *debugger)
{
    return debugger->in_past ? debugger->history.replay : debugger->machine;
}

/* Saying what has happened */

void debugger_begin_message(const struct debugger *debugger)
{
    struct stat out, error;
    if (fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &error) == 0 &&
        dzfs_host_same_file(&out, &error))
        console_break(debugger->console);
    fflush(stdout);
}

static void stop_for(struct debugger *debugger, enum stop_cause cause)
{
    const struct symbols *symbols = &debugger->options->symbols;
    const struct breakpoints *points = &debugger->points;
    const struct z80 *cpu = &debugger_view(debugger)->cpu;
    char place[TRACE_PLACE_SIZE], written[TRACE_PLACE_SIZE];
    debugger->stopped = true;
    debugger->next_listed = cpu->regs.pc;

    debugger_begin_message(debugger);
    if (cause == STOP_WATCH)
        fprintf(stderr, "Watchpoint: %s wrote %02X to %s, which held %02X\n",
                trace_place(symbols, points->writer, place), points->write.after,
                trace_place(symbols, points->write.address, written), points->write.before);
    else if (cause != STOP_STEP)
        fprintf(stderr, "%s at %s\n", cause == STOP_BREAK ? "Breakpoint" : "Stopped",
                trace_place(symbols, cpu->regs.pc, place));
    instruction_print(stderr, cpu, cpu->regs.pc, symbols);
}

/* Returns true if there were any. */
static bool show_findings(struct debugger *debugger)
{
    const struct guards *guards = &debugger->guards;
    const struct symbols *symbols = &debugger->options->symbols;
    bool any = debugger->findings_shown < guards->finding_count;
    while (debugger->findings_shown < guards->finding_count) {
        const struct guard_finding *finding = &guards->findings[debugger->findings_shown++];
        char text[GUARD_TEXT_SIZE];
        debugger_begin_message(debugger);
        cli_warning("%s [%s]", guard_describe(finding, text), guard_code(finding->kind));
        fputs("    ", stderr);
        instruction_print(stderr, &debugger->machine->cpu, finding->pc, symbols);
    }
    return any;
}

/* Observing */

static enum machine_stop check_breakpoints(void *context, const struct z80 *cpu,
                                           const struct z80_step *step)
{
    struct debugger *debugger = context;
    debugger->hit = breakpoints_check(&debugger->points, cpu, step);
    return debugger->hit ? MACHINE_PAUSED : MACHINE_RUNNING;
}

static enum machine_stop check_everything(void *context, const struct z80 *cpu,
                                          const struct z80_step *step)
{
    struct debugger *debugger = context;
    enum machine_stop stop = debugger->guards_observer.step(&debugger->guards, cpu, step);
    if (stop == MACHINE_RUNNING && breakpoints_active(&debugger->points))
        stop = check_breakpoints(debugger, cpu, step);
    bool warned = debugger->findings_shown < debugger->guards.finding_count;
    return stop == MACHINE_RUNNING && warned ? MACHINE_PAUSED : stop;
}

static void pass_on_misuse(void *context, enum machine_misuse misuse, uint16_t port)
{
    struct debugger *debugger = context;
    debugger->guards_observer.misuse(&debugger->guards, misuse, port);
}

/* With nothing to check, the machine gets no `step` callback, and so runs at full speed. */
static void observe(struct debugger *debugger, struct machine *machine, bool guarded)
{
    machine->observer = (struct machine_observer){.context = debugger};
    if (guarded) {
        machine->observer.step = check_everything;
        machine->observer.misuse = pass_on_misuse;
    } else if (breakpoints_active(&debugger->points)) {
        machine->observer.step = check_breakpoints;
    }
    machine->cpu.skip_waits = !breakpoints_counting(&debugger->points);
    debugger->hit = false;
}

/* Traps */

void debugger_trap(struct debugger *debugger, struct trap trap)
{
    struct trap *chosen = NULL;
    for (struct trap *entry = debugger->traps; entry < debugger->traps + MACHINE_TRAPS; entry++)
        if (entry->call ? entry->address == trap.address : !chosen)
            chosen = entry;
    if (chosen)
        *chosen = trap;
}

static void set_traps(const struct debugger *debugger, struct machine_observer *observer)
{
    for (unsigned i = 0; i < MACHINE_TRAPS; i++)
        if (debugger->traps[i].call)
            observer->traps[observer->trap_count++] = debugger->traps[i].address;
}

static void spring_trap(const struct debugger *debugger)
{
    for (unsigned i = 0; i < MACHINE_TRAPS; i++) {
        struct trap trap = debugger->traps[i];
        if (trap.call && trap.address == debugger->machine->cpu.regs.pc) {
            trap.call(trap.context);
            return;
        }
    }
}

/* Running */

void debugger_before_run(struct debugger *debugger)
{
    observe(debugger, debugger->machine, debugger->options->check);
    set_traps(debugger, &debugger->machine->observer);
}

void debugger_after_run(struct debugger *debugger, enum guest_state state)
{
    debugger->machine->cpu.skip_waits = true;
    bool warned = show_findings(debugger);
    if (state != GUEST_STOPPED)
        return;
    if (debugger->hit)
        stop_for(debugger, debugger->points.cause);
    else if (warned && debugger->stops_at_faults)
        debugger_stop(debugger);
    spring_trap(debugger);
}

static void note_view_time(struct debugger *debugger, bool replayed)
{
    debugger->in_past =
        replayed && debugger->history.replay->cpu.tstates < debugger->machine->cpu.tstates;
}

void debugger_catch_up(struct debugger *debugger)
{
    observe(debugger, debugger->history.replay, false);
    bool replayed = history_replay(&debugger->history, MACHINE_NEVER);
    note_view_time(debugger, replayed);
    if (debugger->hit)
        stop_for(debugger, debugger->points.cause);
}

void debugger_stop(struct debugger *debugger)
{
    if (!debugger->stopped)
        stop_for(debugger, STOP_ASKED);
}

void debugger_check_here(struct debugger *debugger)
{
    if (!debugger->stopped && debugger->points.marks[debugger->machine->cpu.regs.pc] & MARK_BREAK)
        stop_for(debugger, STOP_BREAK);
}

void debugger_stop_at(struct debugger *debugger, uint64_t time)
{
    note_view_time(debugger, history_seek(&debugger->history, time));
    stop_for(debugger, STOP_ASKED);
}

uint32_t debugger_back(struct debugger *debugger, uint32_t count)
{
    uint64_t time = debugger_view(debugger)->cpu.tstates;
    uint32_t done = trail_go_back(&debugger->history, time, count);
    note_view_time(debugger, done > 0 || history_seek(&debugger->history, time));
    if (done > 0)
        stop_for(debugger, STOP_STEP);
    return done;
}

/* Changes */

bool debugger_adopt_view(struct debugger *debugger)
{
    if (!debugger->in_past)
        return false;
    history_rewind(&debugger->history);
    debugger->in_past = false;
    return true;
}

void debugger_note_reset(struct debugger *debugger)
{
    const struct z80 *cpu = &debugger->machine->cpu;
    debugger->in_past = false;
    history_note_change(&debugger->history);
    start_guards(debugger);
    breakpoints_continue(&debugger->points, cpu);
    if (debugger->stopped)
        stop_for(debugger, STOP_ASKED);
    debugger_check_here(debugger);
}
