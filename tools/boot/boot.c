/* dzfs boot: run a ROM against disk images, at a terminal or unattended. */
#include "tools/boot/commands.h"
#include "tools/boot/debug/script_run.h"
#include "tools/boot/interactive.h"
#include "tools/boot/piped.h"
#include "tools/cli/output.h"
#include "tools/host/media_file.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"

#include <string.h>
#include <unistd.h>

/* Everything that the command line asks for, checked before anything runs. */
struct boot {
    const struct cli_args *args;
    struct emulation_options options;
    bool trace_disks;
    bool scripted;    /* by -c or --script */
    bool interactive; /* from the start, or after those */
    double timeout;
    struct script script;
    struct firmware firmware;
    struct disks disks;
};

static bool parse_trace(struct boot *boot, const char *list)
{
    const struct {
        const char *name;
        bool *flag;
    } kinds[] = {{"disk", &boot->trace_disks},
                 {"ports", &boot->options.trace_ports},
                 {"cpu", &boot->options.trace_instructions}};
    do {
        size_t length = strcspn(list, ","), i = 0;
        while (strlen(kinds[i].name) != length || strncmp(list, kinds[i].name, length) != 0)
            if (++i == sizeof kinds / sizeof *kinds)
                return false;
        *kinds[i].flag = true;
        list += length;
    } while (*list++);
    return true;
}

static int parse_options(struct boot *boot)
{
    const struct cli_args *args = boot->args;
    struct emulation_options *options = &boot->options;
    const char *value = cli_value(args, "clock");
    if (value && !wall_clock_set(&options->clock, value))
        return cli_usage_error(
            args, "--clock takes a time from 2000 to 2099, such as 2023-11-09T19:23:42, not '%s'",
            value);
    options->clock.runs = cli_has(args, "clock-runs");
    if (options->clock.runs && !value)
        return cli_usage_error(args, "--clock-runs needs --clock");
    value = cli_value(args, "timeout");
    if (value && !parse_seconds(value, &boot->timeout))
        return cli_usage_error(args, "--timeout takes a number of seconds, not '%s'", value);
    for (size_t cursor = 0; (value = cli_next_value(args, "trace", &cursor));)
        if (!parse_trace(boot, value))
            return cli_usage_error(args, "--trace takes any of disk, ports and cpu, not '%s'",
                                   value);

    boot->scripted = cli_has(args, "command") || cli_has(args, "script");
    boot->interactive = isatty(STDIN_FILENO) && (!boot->scripted || cli_has(args, "interactive"));
    if (cli_has(args, "interactive") && !boot->interactive)
        return cli_usage_error(args, "--interactive needs a terminal on standard input");
    options->terminal = boot->interactive && isatty(STDOUT_FILENO);
    options->window = cli_has(args, "window");
    options->wav = cli_value(args, "wav");
    options->serial_b = cli_value(args, "serial-b");
    return CLI_DONE;
}

static int check_operands(const struct cli_args *args)
{
    for (size_t i = 0; i < args->operand_count; i++) {
        const char *release = firmware_release_at(args->operands[i]);
        if (release)
            return cli_usage_error(args, "%s is the %s ROM, not a disk; did you mean --rom?",
                                   args->operands[i], release);
    }
    return CLI_DONE;
}

static int read_script(struct boot *boot)
{
    const char *path = cli_value(boot->args, "script");
    if (!path)
        return CLI_DONE;
    int error = textfile_read(&boot->script.text, path, SCRIPT_SIZE_LIMIT);
    if (error) {
        cli_error("%s: %s", path, textfile_strerror(error));
        return CLI_FAILED;
    }
    const char *fault = script_parse(&boot->script);
    if (fault)
        cli_error("%s:%u: %s", path, boot->script.text.line, fault);
    return fault ? CLI_USAGE : CLI_DONE;
}

static bool wants_screenshot(const struct boot *boot)
{
    for (size_t i = 0; i < boot->script.count; i++)
        if (boot->script.steps[i].kind == STEP_SCREENSHOT)
            return true;
    return cli_has(boot->args, "screenshot");
}

static int check_board(const struct boot *boot)
{
    const struct board *board = boot->firmware.board;
    const char *missing = NULL;
    if (!board->video && (wants_screenshot(boot) || boot->options.window))
        missing = "video chip";
    else if (!board->has_sound && boot->options.wav)
        missing = "sound chip";
    else if (!board->has_floppy && cli_has(boot->args, "floppy"))
        missing = "floppy drive";
    else if (!board->has_link && boot->options.serial_b)
        missing = "second serial line";
    if (missing)
        return cli_usage_error(boot->args, "%s has no %s", board->name, missing);
    if (board->runs_dzos && boot->options.serial_b &&
        (boot->args->operand_count || cli_has(boot->args, "floppy")))
        return cli_usage_error(
            boot->args,
            "with --serial-b the disks are at the other end of the port, so name none here");
    if (drives_image_count(&boot->disks.drives) > board->max_images)
        return cli_usage_error(boot->args, "%s takes at most %u disk%s", board->name,
                               board->max_images, board->max_images == 1 ? "" : "s");
    return !wants_screenshot(boot) || screenshot_check_support() ? CLI_DONE : CLI_FAILED;
}

/* False after reporting that `path`, if there is one, is a file that the run itself reads. */
static bool may_write(const struct boot *boot, const char *path)
{
    const char *role = NULL;
    if (disks_hold(&boot->disks, path))
        role = "one of the disks";
    else if (is_same_file(path, boot->firmware.path))
        role = "the ROM";
    else if (is_same_file(path, cli_value(boot->args, "script")))
        role = "the script";
    if (role)
        cli_error("%s: is %s, so it cannot take output too; choose another name", path, role);
    return !role;
}

static int check_outputs(const struct boot *boot)
{
    bool safe =
        may_write(boot, boot->options.wav) && may_write(boot, cli_value(boot->args, "screenshot"));
    for (size_t i = 0; safe && i < boot->script.count; i++) {
        const struct step *step = &boot->script.steps[i];
        if (step->kind == STEP_DUMP || step->kind == STEP_SCREENSHOT)
            safe = may_write(boot, step->data);
    }
    return safe ? CLI_DONE : CLI_FAILED;
}

static int drive(const struct boot *boot, struct emulation *emulation)
{
    const struct cli_args *args = boot->args;
    bool turbo = cli_has(args, "turbo");
    struct player player = {.emulation = emulation};
    emulation->real_time = boot->options.window && !turbo;
    if (boot->interactive)
        interactive_greet(&boot->firmware);

    size_t cursor = 0;
    for (const char *line; (line = cli_next_value(args, "command", &cursor));)
        if (!player_type_line(&player, line, strlen(line)))
            return player.status;
    if (cli_has(args, "script") && !script_run(&player, &boot->script, cli_value(args, "script")))
        return player.status;

    if (!boot->interactive) {
        if (boot->scripted)
            player_finish(&player);
        else
            piped_run(&player);
        return player.status;
    }
    int status = interactive_run(emulation, turbo);
    if (!signals_timed_out())
        return status;
    emulation_report(emulation, "timed out: ", GUEST_BUSY);
    return CLI_TIMED_OUT;
}

static int run_emulation(struct boot *boot)
{
    boot->disks.trace = boot->trace_disks;
    signals_catch(boot->timeout);

    struct emulation emulation;
    int status = CLI_FAILED;
    bool failed = !emulation_open(&emulation, &boot->firmware, &boot->disks, &boot->options);
    if (!failed) {
        status = drive(boot, &emulation);
        /* The screen is worth having after a crash or a time-out too. */
        const char *screenshot = cli_value(boot->args, "screenshot");
        failed = (screenshot && !emulation_screenshot(&emulation, screenshot)) || emulation.failed;
    }
    return emulation_close(&emulation) && !failed ? status : CLI_FAILED;
}

static int run(const struct cli_args *args)
{
    struct boot boot = {.args = args};
    int status = parse_options(&boot);
    if (status == CLI_DONE)
        status = check_operands(args);
    if (status == CLI_DONE)
        status = read_script(&boot);
    if (status == CLI_DONE)
        status = firmware_load(&boot.firmware, args);
    if (status == CLI_DONE)
        status = disks_open(&boot.disks, args, args->operands, args->operand_count);
    if (status == CLI_DONE)
        status = check_board(&boot);
    if (status == CLI_DONE)
        status = check_outputs(&boot);
    if (status == CLI_DONE)
        status = run_emulation(&boot);
    if (!disks_close(&boot.disks))
        status = CLI_FAILED;
    firmware_free(&boot.firmware);
    script_free(&boot.script);
    signals_obey();
    return status;
}

const struct cli_command boot_command = {
    .name = "boot",
    .operands = "[IMAGE... | FOLDER]",
    .summary = "run the machine, with these disks",
    .options =
        (const struct cli_option[]){
            FIRMWARE_OPTIONS,
            DISKS_OPTIONS,
            {"clock", 0, "ISO8601", "hold the clock at this time, for repeatable runs"},
            {"clock-runs", 0, NULL, "let that clock run, in the machine's time"},
            {"command", 'c', "LINE", "type this line; may be repeated"},
            {"script", 0, "FILE", "follow this script"},
            {"interactive", 'i', NULL, "stay at the terminal after -c or --script"},
            {"timeout", 0, "SECONDS", "give up after this much real time"},
            {"turbo", 0, NULL, "run flat out at a terminal or in a window too"},
            {"screenshot", 0, "PNG", "save the screen at the end"},
            {"wav", 0, "FILE", "record the sound"},
            {"window", 0, NULL, "show the screen and play the sound"},
            {"serial-b", 0, "PATH", "connect channel B to a serial port, in place of the disks"},
            {"trace", 0, "WHAT", "show disk, ports or cpu on stderr; commas join them"},
            {0},
        },
    .max_operands = CLI_ANY,
    .run = run,
};
