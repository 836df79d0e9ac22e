#include "tools/boot/debug/prompt.h"

#include "tools/boot/debug/script_run.h"
#include "tools/cli/output.h"
#include "tools/host/signals.h"
#include "tools/host/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void note_failure(struct prompt *prompt, int status)
{
    if (prompt->status == CLI_DONE && (!prompt->at_terminal || signals_timed_out()))
        prompt->status = status;
}

static void remember(struct prompt *prompt, const struct step *step)
{
    enum step_kind kind = step->kind;
    bool moves = kind == STEP_STEP || kind == STEP_STEPI || kind == STEP_NEXT || kind == STEP_BACK;
    const char *repeat = moves ? step->source : kind == STEP_LIST ? "list" : "";
    memmove(prompt->repeat, repeat, strlen(repeat) + 1);
}

static void run_line(struct prompt *prompt, const char *line)
{
    struct player *player = &prompt->player;
    struct emulation *emulation = player->emulation;
    struct step step;
    const char *fault = step_parse(&step, line, &emulation->debugger.options->symbols);
    if (fault)
        cli_error("%s: %s", line, fault);
    else if (prompt->at_terminal)
        remember(prompt, &step);

    player->status = CLI_DONE;
    if (fault || (!step_run(player, &step) && player->status != CLI_DONE)) {
        note_failure(prompt, fault ? CLI_USAGE : player->status);
        if (prompt->at_terminal && !emulation_is_over(emulation))
            debugger_stop(&emulation->debugger);
    }
    free(step.data);
}

static char *trim(char *line)
{
    static const char mark[] = "\xEF\xBB\xBF";
    size_t length = strlen(line);
    while (length > 0 && strchr(" \t\r\n", line[length - 1]))
        line[--length] = '\0';
    if (strncmp(line, mark, strlen(mark)) == 0)
        line += strlen(mark);
    return line + strspn(line, " \t");
}

static enum line_result read_line(struct prompt *prompt, char line[LINE_INPUT_SIZE])
{
    struct emulation *emulation = prompt->player.emulation;
    disks_suspend(emulation->disks);
    debugger_begin_message(&emulation->debugger);
    if (!prompt->at_terminal)
        return line_input_read(line);
    if (!prompt->greeted)
        fputs("Type help to list the commands, or continue to go on.\n", stderr);
    prompt->greeted = true;
    return line_editor_read(&prompt->editor, "debug> ", line);
}

/* Returns false at the end of the input. */
static bool take_command(struct prompt *prompt)
{
    char buffer[LINE_INPUT_SIZE];
    enum line_result result = read_line(prompt, buffer);
    const char *line = result == LINE_READ ? trim(buffer) : "";
    if (result == LINE_RESET) {
        run_line(prompt, "reset");
        run_line(prompt, "continue");
    } else if (result == LINE_TOO_LONG) {
        cli_error("the command is too long");
        note_failure(prompt, CLI_USAGE);
    } else if (*line && *line != '#') {
        run_line(prompt, line);
    } else if (result == LINE_READ && !*line && *prompt->repeat) {
        run_line(prompt, prompt->repeat);
    }
    return result != LINE_END;
}

static void attend(void *context)
{
    struct prompt *prompt = context;
    struct emulation *emulation = prompt->player.emulation;
    /* Commands run the guest too, and must find neither the prompt nor a waiting key in the way. */
    struct attendant attendant = emulation->attendant;
    bool real_time = emulation->real_time, had_terminal = terminal_is_taken();
    bool offering = emulation->driver.offering;
    double patience = emulation->driver.patience;
    emulation->attendant = (struct attendant){0};
    emulation->real_time = emulation->driver.offering = false;
    emulation->driver.patience = DRIVER_PATIENCE_SECONDS;
    terminal_release();

    while (emulation->debugger.stopped && !emulation_is_over(emulation))
        if (!take_command(prompt))
            emulation->quit = true;

    if (had_terminal && !terminal_take())
        emulation->failed = true;
    emulation->attendant = attendant;
    emulation->real_time = real_time;
    emulation->driver.offering = offering;
    emulation->driver.patience = patience;
}

void prompt_attach(struct prompt *prompt, struct emulation *emulation, bool at_faults)
{
    prompt->player = (struct player){.emulation = emulation, .limit = SCRIPT_LIMIT_SECONDS};
    prompt->at_terminal = isatty(STDIN_FILENO);
    emulation->attendant = (struct attendant){attend, prompt};
    emulation->debugger.stops_at_faults = at_faults;
}

void prompt_follow_input(struct prompt *prompt)
{
    struct emulation *emulation = prompt->player.emulation;
    emulation->attendant = (struct attendant){0};
    prompt->player.settled = false;
    while (!emulation_is_over(emulation) && take_command(prompt))
        continue;
    if (!emulation->quit && prompt->status != CLI_TIMED_OUT)
        run_line(prompt, "quit");
}

void prompt_close(struct prompt *prompt)
{
    line_editor_free(prompt->editor);
    prompt->editor = NULL;
}
