#include "tools/machine/player.h"

#include "tools/cli/output.h"
#include "tools/machine/signals.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    SCRIPT_LIMIT_SECONDS = 600,
    RECENT_LINES = 10,
    RECENT_BYTES = 2000,
    DUMP_WIDTH = 16,
    MEMORY_SIZE = 0x10000
};

/* Failing */

static void show_recent_output(const struct console *console)
{
    const char *text = console_text(console), *end = text + console->length, *start = end;
    for (int lines = 0; start > text && end - start < RECENT_BYTES; start--)
        if (start[-1] == '\n' && ++lines == RECENT_LINES)
            break;
    fputs("  The last output was:\n", stderr);
    while (start < end) {
        int length = (int)strcspn(start, "\n");
        fprintf(stderr, "    | %.*s\n", length, start);
        start += length + 1;
    }
}

/* Ends the run because the guest is in `state`. GUEST_BUSY means that time ran out. */
static bool give_up(struct player *player, enum guest_state state)
{
    struct emulation *emulation = player->emulation;
    bool timed_out = state == GUEST_BUSY && (!emulation_is_over(emulation) || signals_timed_out());
    if (state == GUEST_BUSY && !timed_out)
        return false; /* whatever ended the run has its own say */

    char where[PATH_MAX + 256];
    int used = 0;
    if (player->step)
        used = snprintf(where, sizeof where, "%.4000s:%u: %.200s: ", player->script_path,
                        player->step->line, player->step->source);
    bool expecting = player->step && player->step->kind == STEP_EXPECT;
    snprintf(where + used, sizeof where - (size_t)used, "%s",
             timed_out               ? "timed out: "
             : expecting             ? "not seen: "
             : state == GUEST_HALTED ? "input is left: "
                                     : "");
    emulation_report(emulation, where, state);
    if (player->step)
        show_recent_output(&emulation->console);
    player->status = timed_out ? CLI_TIMED_OUT : CLI_FAILED;
    return false;
}

static bool fail_step(struct player *player, const char *subject, const char *cause)
{
    console_break(&player->emulation->console);
    cli_error("%s:%u: %s: %s", player->script_path, player->step->line, subject, cause);
    player->status = CLI_FAILED;
    return false;
}

/* Waiting and typing */

static uint64_t deadline_after(const struct player *player, double seconds)
{
    const struct machine *machine = player->emulation->machine;
    return machine->cpu.tstates + (uint64_t)(seconds * machine->clock_hz);
}

static uint64_t deadline(const struct player *player)
{
    return player->limit > 0 ? deadline_after(player, player->limit) : MACHINE_NEVER;
}

bool player_finish(struct player *player)
{
    enum guest_state state = emulation_wait(player->emulation, deadline(player));
    player->settled = true;
    return state == GUEST_WANTS_KEY || state == GUEST_HALTED || give_up(player, state);
}

static bool type(struct player *player, const char *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        player->emulation->driver.offering = true;
        enum guest_state state = emulation_wait(player->emulation, deadline(player));
        player->emulation->driver.offering = false;
        if (state != GUEST_WANTS_KEY)
            return give_up(player, state);
        emulation_press(player->emulation, (uint8_t)keys[i]);
    }
    player->settled = false;
    return true;
}

bool player_type_line(struct player *player, const char *line)
{
    return type(player, line, strlen(line)) && type(player, "\r", 1);
}

bool player_type_stdin(struct player *player)
{
    static const char bom[] = "\xEF\xBB\xBF";
    bool first = true, after_return = false;
    for (;;) {
        /* Whoever feeds the pipe may be waiting to see a prompt. */
        if (!signals_poll(STDIN_FILENO, POLLIN, 0)) {
            enum guest_state state = emulation_wait(player->emulation, deadline(player));
            if (state != GUEST_WANTS_KEY)
                return state == GUEST_HALTED || give_up(player, state);
            fflush(stdout);
        }
        char keys[4096];
        if (!signals_poll(STDIN_FILENO, POLLIN, -1) && signals_caught())
            return give_up(player, GUEST_BUSY);
        ssize_t count = read(STDIN_FILENO, keys, sizeof keys);
        if (count == 0 || (count < 0 && errno == EBADF))
            return player_finish(player);
        if (count < 0 && errno != EINTR && errno != EAGAIN) {
            cli_error("cannot read standard input: %s", strerror(errno));
            player->status = CLI_FAILED;
            return false;
        }
        bool has_bom =
            first && count >= (ssize_t)strlen(bom) && memcmp(keys, bom, strlen(bom)) == 0;
        for (ssize_t i = has_bom ? (ssize_t)strlen(bom) : 0; i < count; i++) {
            if (!(keys[i] == '\n' && after_return) &&
                !type(player, keys[i] == '\n' ? "\r" : &keys[i], 1))
                return false;
            after_return = keys[i] == '\r';
        }
        first = false;
    }
}

/* A script's steps */

static bool expect(struct player *player, const char *text)
{
    struct emulation *emulation = player->emulation;
    uint64_t end = deadline(player);
    enum guest_state state = GUEST_BUSY;
    while (!console_find(&emulation->console, text)) {
        uint64_t now = emulation->machine->cpu.tstates,
                 next = now + machine_tick_length(emulation->machine);
        if (state != GUEST_BUSY || now >= end || emulation_is_over(emulation))
            return give_up(player, state);
        state = emulation_wait(emulation, next < end ? next : end);
    }
    player->settled = true;
    return !guest_crashed(state) || give_up(player, state);
}

static bool pass_time(struct player *player, double seconds)
{
    emulation_run(player->emulation, deadline_after(player, seconds));
    player->settled = true;
    return !emulation_is_over(player->emulation) || give_up(player, GUEST_BUSY);
}

static void store(struct player *player, uint16_t address, const void *bytes, size_t count)
{
    struct emulation *emulation = player->emulation;
    for (size_t i = 0; i < count; i++)
        z80_poke(&emulation->machine->cpu, address++, ((const uint8_t *)bytes)[i]);
    history_restart(&emulation->history, emulation->machine);
}

static bool load(struct player *player, const struct step *step)
{
    uint8_t bytes[MEMORY_SIZE + 1];
    FILE *file = fopen(step->data, "rb");
    if (!file)
        return fail_step(player, step->data, strerror(errno));
    size_t count = fread(bytes, 1, sizeof bytes, file);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (error || step->address + count > MEMORY_SIZE)
        return fail_step(player, step->data, error ? strerror(error) : "the file runs past FFFF");
    store(player, step->address, bytes, count);
    return true;
}

static bool check(struct player *player, const struct step *step)
{
    for (size_t i = 0; i < step->length; i++) {
        uint16_t address = (uint16_t)(step->address + i);
        uint8_t found = z80_peek(&player->emulation->machine->cpu, address),
                wanted = (uint8_t)step->data[i];
        if (found != wanted) {
            char cause[sizeof "FFFF holds FF, not FF"];
            snprintf(cause, sizeof cause, "%04X holds %02X, not %02X", address, found, wanted);
            fail_step(player, step->source, cause);
            show_recent_output(&player->emulation->console);
            return false;
        }
    }
    return true;
}

static bool dump(struct player *player, const struct step *step)
{
    uint8_t bytes[MEMORY_SIZE];
    z80_peek_bytes(&player->emulation->machine->cpu, step->address, bytes, step->number);
    if (step->length) {
        FILE *file = fopen(step->data, "wb");
        bool written = file && fwrite(bytes, 1, step->number, file) == step->number;
        return (file && fclose(file) == 0 && written) ||
               fail_step(player, step->data, strerror(errno));
    }
    console_break(&player->emulation->console);
    for (uint32_t i = 0; i < step->number; i++) {
        if (i % DUMP_WIDTH == 0)
            printf("%04X:", step->address + i);
        printf(" %02X%s", bytes[i], (i + 1) % DUMP_WIDTH == 0 || i + 1 == step->number ? "\n" : "");
    }
    return true;
}

/* The steps that look at the machine or change it, once the guest has acted on what was typed. */
static bool inspect(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    if (!player->settled && !player_finish(player))
        return false;
    switch (step->kind) {
    case STEP_LOAD:
        return load(player, step);
    case STEP_POKE:
        store(player, step->address, step->data, step->length);
        return true;
    case STEP_CHECK:
        return check(player, step);
    case STEP_DUMP:
        return dump(player, step);
    case STEP_RESET:
        emulation_reset(emulation);
        player->settled = false;
        return true;
    default:
        emulation->failed = !emulation_screenshot(emulation, step->data);
        return !emulation->failed;
    }
}

static bool run_step(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    switch (step->kind) {
    case STEP_TYPE:
        return type(player, step->data, step->length) && type(player, "\r", 1);
    case STEP_KEYS:
        return type(player, step->data, step->length);
    case STEP_PRESS:
        for (size_t i = 0; i < step->length; i++)
            emulation_press(emulation, (uint8_t)step->data[i]);
        player->settled = false;
        return true;
    case STEP_EXPECT:
        return expect(player, step->data);
    case STEP_WAIT:
        return step->seconds < 0 ? player_finish(player) : pass_time(player, step->seconds);
    case STEP_LIMIT:
        player->limit = step->seconds;
        return true;
    case STEP_JOYSTICK:
        emulation->machine->joysticks[step->number] = step->switches;
        history_restart(&emulation->history, emulation->machine);
        player->settled = false;
        return true;
    default:
        return inspect(player, step);
    }
}

bool player_run_script(struct player *player, const struct script *script, const char *path)
{
    player->script_path = path;
    player->limit = SCRIPT_LIMIT_SECONDS;
    for (size_t i = 0; i < script->count; i++) {
        player->step = &script->steps[i];
        if (!run_step(player, player->step))
            return false;
    }
    return true;
}
