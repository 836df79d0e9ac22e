#include "tools/boot/debug/control.h"

#include "tools/boot/debug/report.h"
#include "tools/cli/output.h"
#include "tools/guest/trace.h"

#include <inttypes.h>

/* At the prompt, a call that takes longer than this gets the terminal until it returns. */
static const double quick_call_seconds = 1;

/* Breakpoints */

static void list_stops(const struct debugger *debugger)
{
    const uint8_t *marks = debugger->points.marks;
    char place[TRACE_PLACE_SIZE];
    console_break(debugger->console);
    for (unsigned address = 0; address < sizeof debugger->points.marks; address++) {
        if (!(marks[address] & (MARK_BREAK | MARK_WATCH_START)))
            continue;
        trace_place(&debugger->options->symbols, (uint16_t)address, place);
        if (marks[address] & MARK_BREAK)
            printf("break %s\n", place);
        if (marks[address] & MARK_WATCH_START)
            printf("watch %s %" PRIu32 "\n", place,
                   breakpoints_watch_length(&debugger->points, (uint16_t)address));
    }
    if (debugger->points.marked == 0)
        puts("There are no breakpoints or watchpoints.");
}

bool control_break(struct player *player, const struct step *step)
{
    struct debugger *debugger = &player->emulation->debugger;
    if (step->has_address)
        breakpoints_add(&debugger->points, step->address);
    else
        list_stops(debugger);
    return true;
}

bool control_watch(struct player *player, const struct step *step)
{
    breakpoints_watch(&player->emulation->debugger.points, step->address, step->number);
    return true;
}

bool control_delete(struct player *player, const struct step *step)
{
    struct breakpoints *points = &player->emulation->debugger.points;
    if (!step->has_address)
        breakpoints_clear(points);
    return !step->has_address || breakpoints_delete(points, step->address) ||
           step_fail(player, step->source, "there is no breakpoint or watchpoint at %04X",
                     step->address);
}

/* Going on */

/* Returns the state that it goes on from. */
static const struct z80 *release(struct player *player)
{
    struct emulation *emulation = player->emulation;
    emulation->debugger.stopped = emulation->crashed = false;
    player->settled = false;
    return &debugger_view(&emulation->debugger)->cpu;
}

bool control_continue(struct player *player, const struct step *step)
{
    (void)step;
    breakpoints_continue(&player->emulation->debugger.points, release(player));
    return true;
}

bool control_step(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    breakpoints_step(&emulation->debugger.points, release(player), step->number,
                     step->kind == STEP_STEPI);
    uint64_t deadline = player_deadline(player);
    enum guest_state state = emulation_wait(emulation, deadline);
    if (state == GUEST_WANTS_KEY || state == GUEST_HALTED) {
        /* A loop that polls can be stepped through, and a HALT until a frame ends it. */
        if (emulation->machine->cpu.halted)
            deadline = emulation_after(emulation, quick_call_seconds);
        state = emulation_run(emulation, deadline);
    }
    if (state == GUEST_BUSY && emulation->machine->cpu.halted && !emulation_is_over(emulation))
        return step_fail(player, step->source, "the guest is halted, and no interrupt comes");
    return state == GUEST_STOPPED || player_give_up(player, state, "");
}

bool control_next(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    struct breakpoints *points = &emulation->debugger.points;
    breakpoints_next(points, release(player));
    if (breakpoints_counting(points))
        return control_step(player, &(struct step){STEP_STEP, .source = step->source, .number = 1});
    if (player->step)
        return player_finish(player);
    enum guest_state state =
        emulation_wait(emulation, emulation_after(emulation, quick_call_seconds));
    return !guest_crashed(state) || player_give_up(player, state, "");
}

bool control_back(struct player *player, const struct step *step)
{
    uint32_t done = debugger_back(&player->emulation->debugger, step->number);
    if (done > 0 && done < step->number)
        cli_warning("went back only %" PRIu32 " instructions, since the history starts here", done);
    return done > 0 || step_fail(player, step->source, "the history goes no further back");
}
