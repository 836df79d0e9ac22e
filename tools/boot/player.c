#include "tools/boot/player.h"

#include "emu/board.h"
#include "tools/cli/output.h"
#include "tools/host/signals.h"

#include <limits.h>
#include <string.h>

enum {
    RECENT_LINES = 10,
    RECENT_BYTES = 2000
};

/* Failing */

void player_show_output(const struct player *player)
{
    const struct console *console = &player->emulation->console;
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

void player_explain_keys_left(const struct player *player)
{
    console_break(&player->emulation->console);
    cli_note("some keys were not delivered, because the guest was not waiting for them");
    fputs("  To type whenever it checks for a key, use --patience 0 or the step 'patience 0'.\n"
          "  The step 'press' types at once.\n",
          stderr);
}

bool player_give_up(struct player *player, enum guest_state state, const char *lead)
{
    struct emulation *emulation = player->emulation;
    bool timed_out = state == GUEST_BUSY && (!emulation_is_over(emulation) || signals_timed_out());
    if (state == GUEST_BUSY && !timed_out)
        return false; /* a quit or a signal needs no report, and a failure has had one */

    char where[PATH_MAX + 256];
    int used = 0;
    if (player->step)
        used = snprintf(where, sizeof where, "%.4000s:%u: %.200s: ", player->script_path,
                        player->step->line, player->step->source);
    snprintf(where + used, sizeof where - (size_t)used, "%s", timed_out ? "timed out: " : lead);
    emulation_report(emulation, where, state);
    if (player->script_path)
        player_show_output(player);
    player->status = timed_out ? CLI_TIMED_OUT : CLI_FAILED;
    return false;
}

/* Waiting and typing */

uint64_t player_deadline(const struct player *player)
{
    return player->limit > 0 ? emulation_after(player->emulation, player->limit) : MACHINE_NEVER;
}

bool player_finish(struct player *player)
{
    enum guest_state state = emulation_wait(player->emulation, player_deadline(player));
    player->settled = true;
    return state == GUEST_WANTS_KEY || state == GUEST_HALTED || state == GUEST_STOPPED ||
           player_give_up(player, state, "");
}

bool player_conclude(struct player *player)
{
    struct emulation *emulation = player->emulation;
    if (!player_finish(player))
        return false;
    if (emulation->driver.patience > 0 && driver_loop_may_end(&emulation->driver)) {
        console_break(&emulation->console);
        cli_note("the guest was taken to be waiting for a key, as it would do nothing new for %g "
                 "seconds; if it was at work, raise --patience",
                 emulation->driver.patience);
    }
    return true;
}

enum guest_state player_offer(struct player *player)
{
    struct emulation *emulation = player->emulation;
    emulation->driver.offering = true;
    enum guest_state state = emulation_wait(emulation, player_deadline(player));
    emulation->driver.offering = false;
    return state;
}

bool player_deliver(struct player *player, enum guest_state state, uint8_t key)
{
    if (state != GUEST_WANTS_KEY) {
        bool at_rest = state == GUEST_HALTED || state == GUEST_STOPPED;
        player_give_up(player, state, at_rest ? "input is left: " : "");
        bool gave_up = player->status == CLI_TIMED_OUT || (signals_caught() && !ferror(stdout));
        if (state == GUEST_HALTED || (state == GUEST_BUSY && gave_up))
            player_explain_keys_left(player);
        return false;
    }
    emulation_press(player->emulation, key);
    player->settled = false;
    return true;
}

bool player_type(struct player *player, const char *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!player_deliver(player, player_offer(player), (uint8_t)keys[i]))
            return false;
    return true;
}

bool player_press(struct player *player, const char *keys, size_t count)
{
    struct emulation *emulation = player->emulation;
    const struct machine *machine = emulation->machine;
    bool (*holds_keys)(const struct machine *) = machine->board->holds_keys;
    for (size_t i = 0; i < count; i++) {
        uint64_t deadline = player_deadline(player);
        while (holds_keys && holds_keys(machine)) {
            if (machine->cpu.tstates >= deadline || emulation_is_over(emulation))
                return player_give_up(player, GUEST_BUSY, "");
            if (emulation_run(emulation, machine->cpu.tstates + DRIVER_KEY_TSTATES) ==
                GUEST_STOPPED)
                return player_deliver(player, GUEST_STOPPED, 0);
        }
        emulation_press(emulation, (uint8_t)keys[i]);
        emulation_run(emulation, machine->cpu.tstates + DRIVER_KEY_TSTATES);
    }
    player->settled = false;
    return true;
}

bool player_type_line(struct player *player, const char *keys, size_t count)
{
    return player_type(player, keys, count) && player_type(player, "\r", 1);
}

bool player_type_lines(struct player *player, const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\r\n");
        if (!player_type_line(player, text, length))
            return false;
        text += length;
        text += *text == '\r';
        text += *text == '\n';
    }
    return true;
}
