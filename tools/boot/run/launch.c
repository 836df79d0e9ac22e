#include "tools/boot/run/launch.h"

#include "tools/boot/debug/script_run.h"
#include "tools/cli/output.h"

#include <fnmatch.h>
#include <string.h>

enum {
    CLI_PROMPT_ADDR = 0x40CF,
    MARK1_PROMPT = 0x278D,
    EARLY_MARK2_PROMPT = 0x267E,
    SHORT_RUN = 64 /* T-states; a tenth of the time that one character takes to print */
};

/* Where programs jump when they end. Since 2023, dzOS keeps that address in a variable. */
static uint16_t find_prompt(const struct firmware *firmware, const struct z80 *cpu)
{
    if (strncmp(firmware->board->name, "mark1", strlen("mark1")) == 0)
        return MARK1_PROMPT;
    if (fnmatch("dzOS 2022.12.*", firmware->name, 0) == 0)
        return EARLY_MARK2_PROMPT;
    return (uint16_t)(z80_peek(cpu, CLI_PROMPT_ADDR) | z80_peek(cpu, CLI_PROMPT_ADDR + 1) << 8);
}

static void show_output(struct launch *launch)
{
    struct emulation *emulation = launch->player->emulation;
    launch->started = true;
    emulation->traces_instructions = launch->traces_instructions;
    emulation->real_time = launch->real_time;
    emulation->console.stream = launch->stream;
    emulation->console.mid_line = false;
    console_clear(&emulation->console);
    if (launch->pause)
        emulation_pause(emulation);
    script_set_first_stops(launch->player, launch->script);
}

static void end_run(struct launch *launch)
{
    struct emulation *emulation = launch->player->emulation;
    launch->ended = true;
    launch->stay |= emulation->debugger.stopped; /* the user wants to look at the results */
    if (launch->stay && emulation->console.terminal)
        return; /* the user may go on at the shell */
    /* A terminal needs its colours back and a fresh line; a pipe gets no byte of ours. */
    if (emulation->console.terminal)
        console_break(&emulation->console);
    emulation->console.stream = NULL;
    emulation->quit |= !launch->stay;
}

static void at_prompt(void *context)
{
    struct launch *launch = context;
    if (!launch->ended && !launch->basic_program)
        launch->status = launch->player->emulation->machine->cpu.regs.a;
    end_run(launch);
}

/* A program may also end by restarting the system, where the ROM's entry for that is known. */
static void watch_for_the_end(struct launch *launch)
{
    struct emulation *emulation = launch->player->emulation;
    uint16_t restart;
    emulation_trap(emulation, launch->prompt, at_prompt, launch);
    if (symbols_evaluate(&emulation->debugger.options->symbols, "F_BIOS_WBOOT", &restart))
        emulation_trap(emulation, restart, at_prompt, launch);
}

static void at_entry(void *context)
{
    struct launch *launch = context;
    emulation_trap(launch->player->emulation, launch->entry, NULL, NULL);
    watch_for_the_end(launch);
    show_output(launch);
}

/* The last line that the guest printed, with its newline if it has one. */
static const char *last_line(const struct console *console)
{
    const char *text = console_text(console), *start = text + console->length;
    while (start > text && (start[-1] != '\n' || !*start))
        start--;
    return start;
}

static void at_basic_ready(void *context)
{
    struct launch *launch = context;
    if (!launch->ended)
        launch->basic_failed =
            fnmatch("[?]?? Error*", last_line(&launch->player->emulation->console), 0) == 0;
    end_run(launch);
}

static bool did_not_start(struct launch *launch)
{
    cli_error("the program did not start");
    player_show_output(launch->player);
    launch->player->status = CLI_FAILED;
    return false;
}

/* Runs, a little at a time, until the program has started or the guest has settled without it. */
static bool start_machine_code(struct launch *launch)
{
    struct player *player = launch->player;
    struct emulation *emulation = player->emulation;
    emulation_trap(emulation, launch->entry, at_entry, launch);
    if (!player_type_line(player, launch->command, strlen(launch->command)))
        return false;
    enum guest_state state = GUEST_BUSY;
    while (!launch->started && state == GUEST_BUSY && !emulation_is_over(emulation))
        state = emulation_wait(emulation, emulation_after(emulation, 1.0 / MACHINE_TICK_RATE));
    if (launch->started && !guest_crashed(state))
        return true;
    return state == GUEST_WANTS_KEY ? did_not_start(launch) : player_give_up(player, state, "");
}

static bool start_basic(struct launch *launch)
{
    struct player *player = launch->player;
    struct emulation *emulation = player->emulation;
    char load[sizeof "LOAD\"" + DZFS_NAME_MAX];
    (void)snprintf(load, sizeof load, "LOAD\"%s", launch->basic_program);
    /* The empty line is for the early builds, which ask how much memory to use. */
    if (!player_type_line(player, launch->command, strlen(launch->command)) ||
        !player_type_line(player, "", 0) || !player_type_line(player, load, strlen(load)) ||
        !player_finish(player))
        return false;
    const char *answer = strstr(console_text(&emulation->console), load);
    if (!answer || strstr(answer, " Error") || !strstr(answer, "\nOk"))
        return did_not_start(launch);

    if (!player_type_line(player, "RUN", strlen("RUN")))
        return false;
    emulation_trap(emulation, launch->basic_ready, at_basic_ready, launch);
    watch_for_the_end(launch);
    /* The program's output starts after the echo of Enter. */
    while (!strstr(last_line(&emulation->console), "RUN\n") && !emulation_is_over(emulation))
        emulation_run(emulation, emulation->machine->cpu.tstates + SHORT_RUN);
    if (emulation_is_over(emulation))
        return player_give_up(player, GUEST_BUSY, "");
    show_output(launch);
    return true;
}

bool launch_start(struct launch *launch)
{
    struct emulation *emulation = launch->player->emulation;
    launch->stream = emulation->console.stream;
    emulation->console.stream = NULL;
    launch->real_time = emulation->real_time;
    launch->traces_instructions = emulation->traces_instructions;
    emulation->real_time = emulation->traces_instructions = false;
    if (!player_finish(launch->player))
        return false;
    launch->prompt = find_prompt(launch->firmware, &emulation->machine->cpu);
    return launch->basic_program ? start_basic(launch) : start_machine_code(launch);
}

bool launch_basic_is_looping(const struct launch *launch)
{
    return launch->basic_program && !strstr(last_line(&launch->player->emulation->console), "? ");
}
