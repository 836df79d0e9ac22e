#include "tools/verify/run_check.h"

#include "emu/observe/debug/program.h"
#include "tools/advice/advice.h"

#include <ctype.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLICE_TICKS = 6 /* how often the history takes a copy, and the start is looked for */
};

struct programs {
    uint32_t seconds;
    atomic_bool out_of_memory;
    struct verdict **verdicts;
};

/* One program on one machine. */
struct trial {
    struct shell *shell;
    struct guards guards;
    struct history history;
};

/* ---- Starting it ---- */

/*
 * Types all but the last Return of what a user would, or of `load` and `run` if that is ambiguous.
 */
static bool type_command(struct shell *shell, struct verdict *verdict)
{
    const struct board *board = shell->machine->board;
    const char *name = verdict->typed_name;
    bool by_name_alone = strcmp(board->name, "mark3") == 0;
    char keys[sizeof "load \rrun 04420" + DZFS_NAME_MAX];
    if (by_name_alone ? advice_is_shell_command(name) : isdigit((unsigned char)name[0])) {
        unsigned address = verdict->file.meta.load ? verdict->file.meta.load : board->free_ram;
        snprintf(keys, sizeof keys, "load %s\rrun %04X", name, address);
    } else {
        snprintf(keys, sizeof keys, "%s%s", by_name_alone ? "" : "run ", name);
    }
    return shell_type(shell, keys, verdict->reason);
}

/*
 * Lets the guest run until it is no longer busy, `deadline` comes or, if asked, a program starts.
 */
static enum guest_state run_until(struct trial *trial, uint64_t deadline, bool until_start)
{
    struct machine *machine = trial->shell->machine;
    enum guest_state state = GUEST_BUSY;
    while (state == GUEST_BUSY && machine->cpu.tstates < deadline &&
           !(until_start && trial->guards.programs_started)) {
        history_update(&trial->history);
        uint64_t slice_end = machine->cpu.tstates + SLICE_TICKS * machine_tick_length(machine);
        state = driver_wait(&trial->shell->driver, slice_end < deadline ? slice_end : deadline);
    }
    return state;
}

static enum guest_state run_program(struct trial *trial, uint32_t seconds)
{
    struct shell *shell = trial->shell;
    const struct machine *machine = shell->machine;
    uint64_t start = machine->cpu.tstates, second = machine->clock_hz;
    double patience = shell->driver.patience;
    shell->driver.patience = seconds < patience ? seconds : patience;
    driver_press(&shell->driver, '\r');
    history_restart(&trial->history, shell->machine);

    /* The time that loading takes does not count. */
    enum guest_state state = run_until(trial, start + SHELL_COMMAND_SECONDS * second, true);
    if (state == GUEST_BUSY && trial->guards.programs_started)
        state = run_until(trial, machine->cpu.tstates + seconds * second, false);
    shell->driver.patience = patience;
    shell->tstates += machine->cpu.tstates - start;
    return state;
}

/* ---- Telling whether the shell or the program waits for a key ---- */

static enum machine_stop stop_in_program(void *handler, const struct z80 *cpu,
                                         const struct z80_step *step)
{
    bool in_program = !z80_in_handler(handler, cpu, step) && !is_system_address(step->pc);
    return in_program ? MACHINE_PAUSED : MACHINE_RUNNING;
}

/* Whoever asked for the key gets the Return, and only the shell's code is all inside the system. */
static bool is_at_shell(struct shell *shell)
{
    struct z80_handler handler = {0};
    char ignored[SHELL_REASON_SIZE];
    shell->machine->observer =
        (struct machine_observer){.context = &handler, .step = stop_in_program};
    return shell_type(shell, "\r", ignored);
}

/* A program can harm the system in ways that show only when the disk is next used. */
static bool shell_still_works(struct shell *shell, struct verdict *verdict)
{
    char reason[SHELL_REASON_SIZE];
    shell->machine->observer = (struct machine_observer){0};
    return shell_type(shell, "cat\r", reason) ||
           shell_fail(verdict->reason, "it leaves the system broken: at the next command, %s",
                      reason);
}

/* ---- The verdict ---- */

static void keep_findings(const struct guards *guards, struct verdict *verdict)
{
    unsigned seen = 0, room = sizeof verdict->findings / sizeof verdict->findings[0];
    for (unsigned i = 0; i < guards->finding_count && verdict->finding_count < room; i++) {
        if (!(seen >> guards->findings[i].kind & 1))
            verdict->findings[verdict->finding_count++] = guards->findings[i];
        seen |= 1U << guards->findings[i].kind;
    }
}

static bool judge(struct trial *trial, const struct programs *programs, struct verdict *verdict)
{
    struct shell *shell = trial->shell;
    guards_start(&trial->guards, shell->machine);
    if (!type_command(shell, verdict))
        return false;
    enum guest_state state = run_program(trial, programs->seconds);
    keep_findings(&trial->guards, verdict);
    if (guest_crashed(state)) {
        verdict->outcome = RUN_CRASHED;
        verdict->trail = trail_find(&trial->history, state);
        return shell_fail(verdict->reason, "when it is run, the guest %s", guest_state_text(state));
    }
    if (!trial->guards.programs_started)
        return shell_fail_quoting(shell, verdict->reason, "it does not start: the guest says");
    if (state == GUEST_WANTS_KEY)
        verdict->outcome = is_at_shell(shell) ? RUN_RETURNED : RUN_WANTS_KEY;
    else
        verdict->outcome = state == GUEST_HALTED ? RUN_HALTED : RUN_STILL_RUNNING;
    return verdict->outcome != RUN_RETURNED || shell_still_works(shell, verdict);
}

static void check_program(void *context, struct shell *shell, size_t index)
{
    struct programs *programs = context;
    struct drive *drive = &shell->machine->drives.units[DRIVE_FIRST_IMAGE];
    struct dzfs_device *overlay = NULL;
    struct trial trial = {.shell = shell};
    if (history_start(&trial.history, shell->machine) &&
        dzfs_device_overlay(drive->device, &overlay) == 0) {
        drive->device = overlay;
        programs->verdicts[index]->ok = judge(&trial, programs, programs->verdicts[index]);
    } else {
        programs->out_of_memory = true;
    }
    history_free(&trial.history);
    dzfs_device_abandon(overlay);
}

int run_check_run(struct verdict *verdicts, size_t count, dzfs_volume *volume, struct pool *pool,
                  uint32_t seconds)
{
    struct verdict *chosen[DZFS_MAX_FILES + 1];
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (verdicts[i].ok && advice_is_program(volume, &verdicts[i].file))
            chosen[found++] = &verdicts[i];
    struct programs programs = {seconds, false, chosen};
    bool done = pool_run(pool, "Running program", found, check_program, &programs);
    return done && !programs.out_of_memory ? 0 : -ENOMEM;
}
