/* dzfs run: put one program on a throwaway disk, boot, and run it. */
#include "tools/advice/advice.h"
#include "tools/boot/run/commands.h"
#include "tools/boot/run/launch.h"
#include "tools/boot/run/scratch.h"
#include "tools/boot/session.h"
#include "tools/cli/output.h"
#include "tools/formats/basic.h"
#include "tools/host/signals.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

#define PROGRAM_NAME "program" /* for one whose own name will not do */
#define BASIC_NAME "msbasic"

/* Filling the disk */

/* The file's name without its extension, if every shell can start a program of that name. */
static void choose_name(const char *path, char name[DZFS_TEXT_SIZE])
{
    const char *base = basename(path), *dot = strrchr(base, '.');
    (void)snprintf(name, DZFS_TEXT_SIZE, "%.*s", (int)(dot ? dot - base : DZFS_TEXT_SIZE), base);
    if (strlen(name) >= DZFS_NAME_MAX || dzfs_check_name(name) || !isalpha((unsigned char)*name) ||
        strchr(name, '"') || advice_is_shell_command(name))
        (void)snprintf(name, DZFS_TEXT_SIZE, PROGRAM_NAME);
}

static bool is_disk(const char *path)
{
    struct stat status;
    dzfs_volume *volume = NULL;
    bool found = stat(path, &status) == 0 && status.st_size > DZFS_FILE_MAX &&
                 dzfs_open(path, 0, 0, &volume) == 0;
    dzfs_close(volume);
    return found;
}

static int add_files(struct scratch *scratch, const struct cli_args *args)
{
    struct sources *sources = &scratch->sources;
    if (is_disk(args->operands[0]))
        return cli_usage_error(args, "%s is a disk, not a program; 'dzfs boot' takes disks",
                               args->operands[0]);
    char name[DZFS_TEXT_SIZE];
    choose_name(args->operands[0], name);
    struct source *program = sources_add(sources, args->operands[0], name, false);
    if (!program)
        return CLI_FAILED;
    if (!changes_parse(args, &program->changes))
        return CLI_USAGE;

    const char *path = cli_value(args, "basic");
    if (path && !sources_add(sources, path, BASIC_NAME, false))
        return CLI_FAILED;
    for (size_t cursor = 0; (path = cli_next_value(args, "with", &cursor));)
        if (!sources_add(sources, path, NULL, false))
            return CLI_FAILED;
    return scratch_read(scratch);
}

static bool is_text(const struct source *source)
{
    for (size_t i = 0; i < source->size; i++)
        if (!isprint(source->data[i]) && !isspace(source->data[i]))
            return false;
    return true;
}

/*
 * Marks a file as a program, and finds its first instruction. False after saying that it is none.
 */
static bool make_executable(const struct sources *sources, struct source *source,
                            const struct board *board, uint16_t *entry)
{
    source->changes.has_type = true;
    source->changes.type = DZFS_TYPE_EXE;
    source->changes.set = DZFS_ATTR_EXECUTABLE;
    struct dzfs_meta meta;
    source_describe(sources, source, &meta);
    *entry = meta.load;
    if (is_text(source))
        cli_error("%s: %s; run takes a binary, Intel HEX or a BASIC listing", source->path,
                  source->size ? "this is text, not a program" : "the file is empty");
    else if (meta.load < board->free_ram)
        cli_error("%s: it loads at %04X, over the system; build it for %04X or above", source->path,
                  meta.load, board->free_ram);
    else
        return true;
    return false;
}

/* Working out what to type */

static int set_command(struct launch *launch, const struct session *session, const char *name)
{
    const struct cli_args *args = session->args;
    char *line = launch->command;
    size_t room = sizeof launch->command;
    /* Before the Mark III, a name alone was an unknown command. */
    size_t length = (size_t)snprintf(
        line, room, "%s%s", strcmp(session->firmware.board->name, "mark3") ? "run " : "", name);
    for (size_t i = 1; i < args->operand_count && length < room; i++)
        length += (size_t)snprintf(line + length, room - length, " %s", args->operands[i]);
    if (length >= room)
        return cli_usage_error(args,
                               "the words are too long: the shell takes a line of %d characters",
                               LAUNCH_LINE_LENGTH);
    for (const char *letter = line; *letter; letter++)
        if (!isprint((unsigned char)*letter))
            return cli_usage_error(args, "the shell takes only words of printable ASCII");
    return CLI_DONE;
}

static int plan_basic(struct launch *launch, const struct session *session, struct sources *sources)
{
    struct source *interpreter = sources->items + 1, *end = sources->items + sources->count;
    struct basic_dialect dialect;
    while (interpreter < end && !basic_dialect_find(&dialect, interpreter->data, interpreter->size))
        interpreter++;
    if (interpreter == end)
        return cli_usage_error(session->args,
                               "%s is a BASIC program; name an interpreter with --basic",
                               sources->items->path);
    if (session->args->operand_count > 1)
        return cli_usage_error(session->args, "a BASIC program takes no words");
    if (!make_executable(sources, interpreter, session->firmware.board, &launch->entry))
        return CLI_FAILED;
    launch->basic_program = sources->items->name;
    launch->basic_ready = basic_find_ready(interpreter->data, interpreter->size, launch->entry);
    if (launch->basic_ready)
        return set_command(launch, session, interpreter->name);
    cli_error("%s: cannot tell when this interpreter ends a program, so run it with 'dzfs boot'",
              interpreter->path);
    return CLI_FAILED;
}

static int plan(struct launch *launch, const struct session *session, struct sources *sources)
{
    const struct board *board = session->firmware.board;
    struct source *program = sources->items;
    if (!board->runs_dzos)
        return cli_usage_error(session->args, "%s does not run dzOS programs", board->name);
    if (basic_is_program(program->data, program->size))
        return plan_basic(launch, session, sources);
    return make_executable(sources, program, board, &launch->entry)
               ? set_command(launch, session, program->name)
               : CLI_FAILED;
}

/* Running */

static int report_no_return(struct launch *launch, struct session *session)
{
    struct emulation *emulation = &session->emulation;
    bool looping = launch_basic_is_looping(launch);
    if (looping && session->options.timeout > 0) {
        player_give_up(&session->player, emulation_run(emulation, MACHINE_NEVER), "");
        return launch->ended ? launch->basic_failed : session->player.status;
    }
    bool halted = emulation_wait(emulation, emulation_after(emulation, 1)) == GUEST_HALTED;
    console_break(&emulation->console);
    cli_error("the program has not returned to the shell: %s",
              halted    ? "it halted"
              : looping ? "it is in a loop that nothing ends"
                        : "it is waiting for a key, and the input has ended");
    return CLI_FAILED;
}

static int drive(struct launch *launch, struct session *session)
{
    struct emulation *emulation = &session->emulation;
    if (!launch_start(launch))
        return session->player.status;
    int status = launch->ended && !launch->stay ? CLI_DONE : session_drive(session);
    if (launch->ended)
        return launch->basic_failed ? CLI_FAILED : status;
    if (status != CLI_DONE || emulation_is_over(emulation) || session->options.scripted)
        return status;
    return report_no_return(launch, session);
}

static int run(const struct cli_args *args)
{
    struct session session;
    struct scratch scratch = {0};
    struct launch launch = {
        .player = &session.player, .firmware = &session.firmware, .pause = cli_has(args, "debug")};
    int status = session_prepare(&session, args);
    session.options.emulation.debug.start_paused = false;
    launch.script = &session.script;
    launch.stay = session.options.script || (launch.pause && !session.options.interactive);
    session.options.end_at_crash = !launch.pause;
    if (status == CLI_DONE)
        status = scratch_begin(&scratch, args, "run");
    if (status == CLI_DONE)
        status = add_files(&scratch, args);
    if (status == CLI_DONE)
        status = plan(&launch, &session, &scratch.sources);
    if (status == CLI_DONE)
        status = scratch_insert(&scratch, &session.disks);
    if (status == CLI_DONE)
        status = session_start(&session);
    if (status == CLI_DONE)
        status = drive(&launch, &session);
    status = scratch_end(&scratch, session_end(&session, status));
    signals_obey();
    return status == CLI_DONE && cli_has(args, "status") ? launch.status : status;
}

static const struct cli_option options[] = {
    {"with", 0, "FILE", "put this file on the disk too; may be repeated"},
    {"basic", 0, "INTERPRETER", "run a BASIC program with this"},
    LOAD_OPTION,
    {"status", 0, NULL, "exit with the value that the program leaves in register A"},
    KEEP_OPTION,
    FIRMWARE_OPTIONS,
    DISKS_OPTIONS,
    SESSION_OPTIONS,
    {0},
};

const struct cli_command run_command = {
    .name = "run",
    .operands = "FILE [WORD...]",
    .summary = "run one program, on a throwaway disk",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
