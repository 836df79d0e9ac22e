#include "tools/boot/session.h"

#include "tools/boot/debug/script_run.h"
#include "tools/boot/interactive.h"
#include "tools/boot/nvram.h"
#include "tools/boot/piped.h"
#include "tools/cli/output.h"
#include "tools/host/hostfile.h"
#include "tools/host/infile.h"
#include "tools/host/outfile.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"
#include "tools/host/terminal.h"

#include <stdio_ext.h>

static int read_script(struct session *session)
{
    const char *path = session->options.script;
    if (!path)
        return CLI_DONE;
    int error = textfile_read(&session->script.text, path, SCRIPT_SIZE_LIMIT);
    if (error) {
        cli_error("%s: %s", path, textfile_strerror(error));
        return CLI_FAILED;
    }
    const char *fault = script_parse(&session->script);
    if (fault)
        cli_error("%s:%u: %s", path, session->script.text.line, fault);
    return fault ? CLI_USAGE : CLI_DONE;
}

static bool wants_screenshot(const struct session *session)
{
    for (size_t i = 0; i < session->script.count; i++)
        if (session->script.steps[i].kind == STEP_SCREENSHOT)
            return true;
    return session->options.screenshot != NULL;
}

static int check_board(const struct session *session)
{
    const struct board *board = session->firmware.board;
    const struct drives *drives = &session->disks.drives;
    const char *missing = NULL;
    if (!board->video && (wants_screenshot(session) || session->options.emulation.window))
        missing = "video chip";
    else if (!board->has_sound && session->options.emulation.wav)
        missing = "sound chip";
    else if (!board->has_floppy && cli_has(session->args, "floppy"))
        missing = "floppy drive";
    else if (!board->has_link && session->options.emulation.serial_b)
        missing = "second serial line";
    else if (!board->nvram_size && session->options.nvram)
        missing = "battery-backed memory that a guest can store in";
    if (missing)
        return cli_usage_error(session->args, "%s has no %s", board->name, missing);
    if (board->runs_dzos && session->options.emulation.serial_b &&
        (drives_image_count(drives) || drives_device(drives, DRIVE_FLOPPY)))
        return cli_usage_error(
            session->args,
            "with --serial-b the disks are at the other end of the port, so name none here");
    if (drives_image_count(drives) > board->max_images)
        return cli_usage_error(session->args, "%s takes at most %u disk%s", board->name,
                               board->max_images, board->max_images == 1 ? "" : "s");
    return !wants_screenshot(session) || screenshot_check_support() ? CLI_DONE : CLI_FAILED;
}

/* False after reporting why the run could not write `path`, if there is one. */
static bool may_write(const struct session *session, const char *path, const char *extension)
{
    if (!path)
        return true;
    const char *role = NULL;
    if (disks_hold(&session->disks, path))
        role = "one of the disks";
    else if (is_same_file(path, session->firmware.path))
        role = "the ROM";
    else if (is_same_file(path, session->options.script))
        role = "the script";
    else if (path != session->options.nvram && is_same_file(path, session->options.nvram))
        role = "the battery-backed memory";
    if (role) {
        cli_error("%s: is %s, so it cannot take output too; choose another name", path, role);
        return false;
    }
    const char *fault = outfile_check(
        &(struct outfile){.path = path, .existing = OUTFILE_REPLACE, .extension = extension});
    if (fault)
        cli_error("%s: %s", path, fault);
    return !fault;
}

static int check_outputs(const struct session *session)
{
    bool safe = may_write(session, session->options.emulation.wav, ".wav") &&
                may_write(session, session->options.screenshot, ".png") &&
                may_write(session, session->options.nvram, NULL);
    for (size_t i = 0; safe && i < session->script.count; i++) {
        const struct step *step = &session->script.steps[i];
        if (step->kind == STEP_DUMP && step->length)
            safe = may_write(session, step->data, NULL);
        else if (step->kind == STEP_SCREENSHOT)
            safe = may_write(session, step->data, ".png");
    }
    return safe ? CLI_DONE : CLI_FAILED;
}

int session_prepare(struct session *session, const struct cli_args *args)
{
    *session = (struct session){.args = args};
    int status = session_options_parse(&session->options, args);
    struct debug_options *debug = &session->options.emulation.debug;
    if (status == CLI_DONE)
        status = firmware_load(&session->firmware, args);
    if (status == CLI_DONE)
        status = debug_options_parse(debug, args, &session->firmware);
    session->script.symbols = &debug->symbols;
    return status == CLI_DONE ? read_script(session) : status;
}

static bool was_signalled(void)
{
    return signals_caught() != 0;
}

/* With --debug and no terminal, standard input holds the commands, unless a script does. */
static bool has_piped_commands(const struct session_options *options)
{
    return options->emulation.debug.prompt && !options->interactive && !options->script;
}

int session_start(struct session *session)
{
    const struct session_options *options = &session->options;
    struct emulation *emulation = &session->emulation;
    int status = check_board(session);
    if (status == CLI_DONE)
        status = check_outputs(session);
    if (status != CLI_DONE)
        return status;

    session->disks.trace = options->trace_disks;
    signals_catch(options->timeout);
    session->opened = true;
    if (!emulation_open(emulation, &session->firmware, &session->disks, &options->emulation))
        return CLI_FAILED;
    if (options->nvram && !nvram_load(emulation->machine, options->nvram))
        return CLI_FAILED;
    session->started = true;
    emulation->driver.patience = options->patience;
    emulation->driver.cancelled = was_signalled;
    emulation->driver.sandbox.wall_clock = !options->emulation.clock.is_set;
    emulation->console.raw = options->raw;
    emulation->console.filter.utf8 = terminal_is_utf8();
    if (options->raw)
        terminal_pass_output();
    session->player.emulation = emulation;
    emulation->real_time = options->emulation.window && !options->turbo;
    const struct debug_options *debug = &options->emulation.debug;
    if (options->interactive || has_piped_commands(options))
        prompt_attach(&session->prompt, emulation,
                      !options->end_at_crash || debug->prompt || debug->check);
    return CLI_DONE;
}

int session_drive(struct session *session)
{
    const struct session_options *options = &session->options;
    struct player *player = &session->player;

    size_t cursor = 0;
    for (const char *line; (line = cli_next_value(session->args, "command", &cursor));)
        if (!player_type_lines(player, *line ? line : "\n"))
            return player->status;
    if (options->script && !script_run(player, &session->script, options->script))
        return player->status;

    if (has_piped_commands(options))
        prompt_follow_input(&session->prompt);
    else if (options->interactive || options->raw_pipe)
        interactive_run(player, options);
    else if (options->scripted)
        player_conclude(player);
    else
        piped_run(player);
    return player->status;
}

/* The time-out breaks a write that a slow reader holds up. That is no fault of the output. */
static int flush_output(int status)
{
    fflush(stdout);
    if (!signals_timed_out() || !ferror(stdout))
        return status;
    __fpurge(stdout);
    clearerr(stdout);
    if (status != CLI_DONE)
        return status;
    cli_error("timed out: standard output was not being read");
    return CLI_TIMED_OUT;
}

int session_end(struct session *session, int status)
{
    struct emulation *emulation = &session->emulation;
    if (session->started) /* a file below may be on a mount of one of the disks */
        disks_suspend(&session->disks);
    /* The screen is worth having after a crash or a time-out too. */
    const char *screenshot = session->options.screenshot;
    if (session->started && screenshot && !emulation_screenshot(emulation, screenshot))
        status = CLI_FAILED;
    if (session->started && session->options.nvram &&
        !nvram_save(emulation->machine, session->options.nvram))
        status = CLI_FAILED;
    if (status == CLI_DONE)
        status = session->prompt.status;
    prompt_close(&session->prompt);
    if (session->opened && (!emulation_close(emulation) || emulation->failed))
        status = CLI_FAILED;
    if (!disks_close(&session->disks))
        status = CLI_FAILED;
    firmware_free(&session->firmware);
    script_free(&session->script);
    debug_options_free(&session->options.emulation.debug);
    return flush_output(status);
}
