#include "tools/boot/debug/script_run.h"

#include "tools/boot/debug/control.h"
#include "tools/boot/debug/inspect.h"
#include "tools/boot/debug/report.h"
#include "tools/host/infile.h"

#include <string.h>

/* Input */

static bool type(struct player *player, const struct step *step)
{
    return player_type_line(player, step->data, step->length);
}

static bool keys(struct player *player, const struct step *step)
{
    return player_type(player, step->data, step->length);
}

static bool typefile(struct player *player, const struct step *step)
{
    struct textfile file = {0};
    int error = textfile_read(&file, step->data, SCRIPT_SIZE_LIMIT);
    bool typed = error ? step_fail(player, step->data, "%s", textfile_strerror(error))
                       : player_type_lines(player, file.text);
    textfile_free(&file);
    return typed;
}

static bool press(struct player *player, const struct step *step)
{
    return player_press(player, step->data, step->length);
}

static bool joystick(struct player *player, const struct step *step)
{
    emulation_begin_change(player->emulation)->joysticks[step->number] = step->switches;
    emulation_end_change(player->emulation);
    player->settled = false;
    return true;
}

static bool reset(struct player *player, const struct step *step)
{
    (void)step;
    emulation_reset(player->emulation);
    player->settled = false;
    return true;
}

/* Time */

static bool expect(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    uint64_t end = player_deadline(player);
    enum guest_state state = GUEST_BUSY;
    while (!console_find(&emulation->console, step->data)) {
        uint64_t now = emulation->machine->cpu.tstates,
                 next = now + machine_tick_length(emulation->machine);
        if (state != GUEST_BUSY || now >= end || emulation_is_over(emulation))
            return player_give_up(player, state, "not seen: ");
        state = emulation_wait(emulation, next < end ? next : end);
    }
    player->settled = true;
    return !guest_crashed(state) || player_give_up(player, state, "");
}

static bool wait_for_guest(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    if (step->seconds < 0)
        return player_finish(player);
    enum guest_state state = emulation_run(emulation, emulation_after(emulation, step->seconds));
    player->settled = true;
    return (!guest_crashed(state) && !emulation_is_over(emulation)) ||
           player_give_up(player, state, "");
}

static bool limit(struct player *player, const struct step *step)
{
    player->limit = step->seconds;
    return true;
}

static bool patience(struct player *player, const struct step *step)
{
    player->emulation->driver.patience = step->seconds;
    return true;
}

/* A guest that goes on for ever is what `quit` is for, so only a real crash makes it fail. */
static bool quit(struct player *player, const struct step *step)
{
    (void)step;
    struct emulation *emulation = player->emulation;
    enum guest_state state =
        player->settled ? GUEST_BUSY : emulation_wait(emulation, player_deadline(player));
    if (guest_crashed(state) && state != GUEST_STUCK)
        return player_give_up(player, state, "");
    if (emulation_is_over(emulation))
        return player_give_up(player, GUEST_BUSY, "");
    emulation->quit = true;
    return false;
}

static bool help(struct player *player, const struct step *step)
{
    enum {
        SUMMARY_COLUMN = 27
    };
    (void)step;
    console_break(&player->emulation->console);
    for (enum step_kind kind = 0; kind < STEP_KINDS; kind++) {
        const struct step_syntax *syntax = step_syntax(kind);
        printf("%s %-*s%s\n", syntax->name, SUMMARY_COLUMN - (int)strlen(syntax->name),
               syntax->operands, syntax->summary);
    }
    puts("Addresses and values are hex or symbols, and counts are decimal. See dzfs-script(5).");
    return true;
}

bool step_run(struct player *player, const struct step *step)
{
    static const struct {
        bool (*run)(struct player *player, const struct step *step);
        bool settles; /* the guest first gets to finish with what it was given */
    } actions[STEP_KINDS] = {
        [STEP_TYPE] = {type, false},
        [STEP_KEYS] = {keys, false},
        [STEP_TYPEFILE] = {typefile, false},
        [STEP_PRESS] = {press, false},
        [STEP_JOYSTICK] = {joystick, false},
        [STEP_EXPECT] = {expect, false},
        [STEP_WAIT] = {wait_for_guest, false},
        [STEP_LIMIT] = {limit, false},
        [STEP_PATIENCE] = {patience, false},
        [STEP_LOAD] = {inspect_load, true},
        [STEP_POKE] = {inspect_poke, true},
        [STEP_CHECK] = {inspect_check, true},
        [STEP_DUMP] = {inspect_dump, true},
        [STEP_SCREENSHOT] = {inspect_screenshot, true},
        [STEP_RESET] = {reset, true},
        [STEP_BREAK] = {control_break, true},
        [STEP_WATCH] = {control_watch, true},
        [STEP_DELETE] = {control_delete, true},
        [STEP_STEP] = {control_step, true},
        [STEP_STEPI] = {control_step, true},
        [STEP_NEXT] = {control_next, true},
        [STEP_BACK] = {control_back, true},
        [STEP_CONTINUE] = {control_continue, true},
        [STEP_REGS] = {inspect_regs, true},
        [STEP_LIST] = {inspect_list, true},
        [STEP_SETREG] = {inspect_setreg, true},
        [STEP_CHECKREG] = {inspect_checkreg, true},
        [STEP_HELP] = {help, false},
        [STEP_QUIT] = {quit, false},
    };
    if (actions[step->kind].settles && !player->settled && !player_finish(player))
        return false;
    /* The file may be in a mount of one of the disks, which cannot answer while we hold that. */
    if (step->kind == STEP_TYPEFILE || step->kind == STEP_LOAD || step->kind == STEP_DUMP ||
        step->kind == STEP_SCREENSHOT)
        disks_suspend(player->emulation->disks);
    return actions[step->kind].run(player, step);
}

void script_set_first_stops(struct player *player, const struct script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        const struct step *step = &script->steps[i];
        if (step->kind == STEP_BREAK && step->has_address)
            control_break(player, step);
        else if (step->kind == STEP_WATCH)
            control_watch(player, step);
        else if (step->kind != STEP_LIMIT && step->kind != STEP_PATIENCE)
            break;
    }
    debugger_check_here(&player->emulation->debugger);
}

bool script_run(struct player *player, const struct script *script, const char *path)
{
    struct emulation *emulation = player->emulation;
    struct attendant attendant = emulation->attendant;
    bool stops_at_faults = emulation->debugger.stops_at_faults;
    emulation->attendant = (struct attendant){0};
    emulation->debugger.stops_at_faults = false;

    player->script_path = path;
    player->limit = SCRIPT_LIMIT_SECONDS;
    for (size_t i = 0; i < script->count; i++) {
        player->step = &script->steps[i];
        if (!step_run(player, player->step))
            return false;
    }
    /* What goes wrong from here on is not the fault of a step that has done its work. */
    if (player->settled)
        player->step = NULL;
    emulation->attendant = attendant;
    emulation->debugger.stops_at_faults = stops_at_faults;
    return true;
}
