#include "tools/boot/interactive.h"

#include "dzfs/device/host.h"
#include "tools/boot/key_queue.h"
#include "tools/cli/output.h"
#include "tools/host/signals.h"
#include "tools/host/terminal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum {
    COMMAND_KEY = 0x1D, /* Ctrl-] */
    RAW_QUIT_KEYS = 3,
    LONGEST_KEYSTROKE = 6, /* bytes that one key can send; more at once were pasted */
    PASTE_PIECE = 256,     /* a long paste comes in pieces of this or more, and then a remainder */
    RAW_READ_AHEAD = 64 * 1024,
    LONGEST_PASTE = 64 * 1024 * 1024
};

/* In the host's seconds: bytes that come closer together than this were not typed one by one. */
static const double keystroke_gap = 0.05;

/* The rest are in the machine's seconds. */

/* Watching a guest costs far more than running it, so an idle one is watched only this often. */
static const double idle_seconds = 0.5;
/* A paste that has not moved for this long lets typed keys past. */
static const double stall_seconds = 0.5;
/* A typed key waits this long for a poll, or the longer time while a command prints or loads. */
static const double overdue_seconds = 1, busy_overdue_seconds = 8;
/* A raw byte goes to a guest that pauses this long, since a transfer times out within seconds. */
static const double raw_patience = 0.25;

static const char keys_help[] = "Ctrl-] then q quits, r resets, d debugs, z suspends.";

struct conversation {
    struct emulation *emulation;
    const struct session_options *options;
    double patience; /* the user's */

    struct key_queue queue;
    double last_read;      /* on the host's clock */
    size_t last_count;     /* bytes in that read */
    unsigned command_keys; /* in a row, just read */
    bool ended;            /* standard input has */

    /* T-state counts: since when keys of each kind have had none taken, or else the present. */
    uint64_t paste_since, typed_since;
    bool forcing;                    /* the last typed key was overdue */
    enum guest_state reported;       /* the crash last shown, or GUEST_BUSY */
    uint64_t idle_since, idle_until; /* the guest was waiting, and is taken to go on waiting */
};

void interactive_greet(const struct firmware *firmware, const struct session_options *options)
{
    fprintf(stderr, "%s, ", firmware->board->description);
    cli_put_text(stderr, firmware->name);
    fprintf(stderr, " ROM. %s\n", options->raw ? "Ctrl-] three times quits." : keys_help);
}

static uint64_t machine_time(const struct conversation *talk)
{
    return talk->emulation->machine->cpu.tstates;
}

static bool has_passed(const struct conversation *talk, uint64_t since, double seconds)
{
    return (double)machine_time(talk) >=
           (double)since + seconds * talk->emulation->machine->clock_hz;
}

/* Reading standard input */

static void fail(struct conversation *talk, int error)
{
    console_break(&talk->emulation->console);
    cli_error("cannot read standard input: %s", strerror(error));
    talk->emulation->failed = true;
}

static void run_command(struct conversation *talk, uint8_t key)
{
    struct emulation *emulation = talk->emulation;
    console_break(&emulation->console);
    if (key == 'q' || key == 'Q') {
        emulation->quit = true;
    } else if (key == 'c' || key == 'C') {
        key_queue_free(&talk->queue);
    } else if (key == 'r' || key == 'R') {
        key_queue_free(&talk->queue);
        talk->idle_until = 0;
        emulation_reset(emulation);
    } else if (key == 'd' || key == 'D') {
        talk->idle_until = 0;
        emulation_pause(emulation);
    } else if (key == 'z' || key == 'Z') {
        disks_suspend(emulation->disks);
        raise(SIGTSTP);
    } else {
        fprintf(stderr, "%s c cancels a paste, and Ctrl-] twice types it.\n", keys_help);
    }
}

/* Queues what a terminal sent, and carries out the commands among it. */
static bool take_keys(struct conversation *talk, const uint8_t *bytes, size_t count, bool pasted)
{
    const struct board *board = talk->emulation->machine->board;
    for (const uint8_t *end = bytes + count; bytes < end;) {
        if (talk->command_keys && *bytes != COMMAND_KEY) {
            talk->command_keys = 0;
            run_command(talk, *bytes++);
            continue;
        }
        const uint8_t *next = bytes + talk->command_keys;
        while (next < end && *next != COMMAND_KEY)
            next++;
        if (!key_queue_add(&talk->queue, board, bytes, (size_t)(next - bytes), pasted))
            return false;
        talk->command_keys = next < end;
        bytes = next + talk->command_keys;
    }
    return true;
}

static void read_input(struct conversation *talk)
{
    const struct session_options *options = talk->options;
    size_t queued = key_queue_length(&talk->queue);
    if (talk->ended || queued >= (options->raw ? RAW_READ_AHEAD : LONGEST_PASTE) ||
        !signals_poll(STDIN_FILENO, POLLIN, 0))
        return;
    uint8_t bytes[4096];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count < 0 && (errno == EINTR || errno == EAGAIN))
        return;
    if (count <= 0) {
        talk->ended = true;
        if (options->interactive)
            talk->emulation->quit = true; /* the terminal has gone */
        else if (count < 0 && errno != EBADF)
            fail(talk, errno);
        return;
    }

    double now = (double)dzfs_host_now(CLOCK_MONOTONIC) / 1e9;
    bool close_behind = now - talk->last_read < keystroke_gap;
    talk->last_read = now;
    bool pasted = count > LONGEST_KEYSTROKE || (talk->last_count >= PASTE_PIECE && close_behind);
    talk->last_count = (size_t)count;
    /* The guest may have been at work for long, and so be watched only rarely. */
    if (queued == 0 && pasted && !options->raw)
        driver_restart(&talk->emulation->driver);
    if (options->raw && options->interactive) {
        bool by_hand = count == 1 && bytes[0] == COMMAND_KEY && !close_behind;
        talk->command_keys = by_hand ? talk->command_keys + 1 : 0;
        talk->emulation->quit |= talk->command_keys == RAW_QUIT_KEYS;
    }
    if (!(options->raw ? key_queue_add_raw(&talk->queue, bytes, (size_t)count)
                       : take_keys(talk, bytes, (size_t)count, pasted)))
        fail(talk, ENOMEM);
}

/* Delivering keys */

/* The patience with which to wait for the guest to want this key, which may be NULL. */
static double patience_for(const struct conversation *talk, const struct queued_key *key)
{
    if (!key) /* only --turbo needs to tell work from waiting */
        return talk->options->turbo && !talk->options->raw ? talk->patience : 0;
    if (key->source != KEY_PASTED)
        return 0;
    if (!talk->options->raw)
        return talk->patience;
    if (has_passed(talk, talk->paste_since, overdue_seconds))
        return 0;
    return talk->patience < raw_patience ? talk->patience : raw_patience;
}

/* A guest that never polls may still act on a key, in its interrupt handler. */
static bool is_overdue(const struct conversation *talk, const struct queued_key *key)
{
    if (key->source == KEY_PASTED)
        return talk->options->raw && has_passed(talk, talk->paste_since, busy_overdue_seconds);
    bool busy = !has_passed(talk, talk->emulation->machine->busy_until, stall_seconds);
    return talk->forcing ||
           has_passed(talk, talk->typed_since, busy ? busy_overdue_seconds : overdue_seconds);
}

static void deliver(struct conversation *talk, const struct queued_key *key)
{
    *(key->source == KEY_PASTED ? &talk->paste_since : &talk->typed_since) = machine_time(talk);
    talk->idle_until = 0;
    /* A program tells an arrow from Escape by how soon the next byte comes. */
    while (key) {
        emulation_press(talk->emulation, key->code);
        key = key_queue_remove(&talk->queue, key);
        if (key)
            emulation_run(talk->emulation, machine_time(talk) + DRIVER_KEY_TSTATES);
    }
}

static bool is_still_idle(const struct conversation *talk)
{
    return machine_time(talk) < talk->idle_until &&
           talk->emulation->machine->busy_until <= talk->idle_since;
}

/* A session can last for hours and end in a power cut, so each pause stores the guest's writes. */
static void begin_idling(struct conversation *talk)
{
    talk->idle_since = machine_time(talk);
    talk->idle_until = emulation_after(talk->emulation, idle_seconds);
    disks_sync(talk->emulation->disks);
}

/* The key whose turn it is, or NULL. */
static const struct queued_key *next_key(struct conversation *talk)
{
    bool stalled = has_passed(talk, talk->paste_since, stall_seconds);
    const struct queued_key *first = key_queue_peek(&talk->queue, false),
                            *key = key_queue_peek(&talk->queue, stalled);
    if (!first || first->source != KEY_PASTED)
        talk->paste_since = machine_time(talk);
    if (!key || key->source == KEY_PASTED) {
        talk->typed_since = machine_time(talk);
        talk->forcing = false;
    }
    return key;
}

/* Runs for about a tick, or until a key can be delivered. */
static enum guest_state run_briefly(struct conversation *talk)
{
    struct emulation *emulation = talk->emulation;
    const struct session_options *options = talk->options;
    uint64_t deadline = machine_time(talk) + machine_tick_length(emulation->machine);
    const struct queued_key *key = next_key(talk);
    if (!key && is_still_idle(talk)) {
        emulation_run(emulation, deadline);
        return GUEST_WANTS_KEY;
    }

    bool flowing = key && key->source == KEY_PASTED &&
                   (options->raw || !has_passed(talk, talk->paste_since, stall_seconds));
    emulation->real_time = !flowing && (!options->turbo || options->raw);
    emulation->driver.offering = key != NULL;
    emulation->driver.patience = patience_for(talk, key);
    enum guest_state state = emulation_wait(emulation, deadline);
    if (key && (state == GUEST_WANTS_KEY || (state != GUEST_HALTED && is_overdue(talk, key)))) {
        talk->forcing = state != GUEST_WANTS_KEY;
        deliver(talk, key);
    } else if (state == GUEST_WANTS_KEY || (guest_crashed(state) && state == talk->reported)) {
        if (state == GUEST_WANTS_KEY)
            begin_idling(talk);
        emulation->real_time = true; /* there is nothing to hurry for, even with --turbo */
        emulation_run(emulation, deadline);
    }
    return state;
}

/* Returns the state that ended it, which is GUEST_BUSY if the guest did not. */
static enum guest_state converse(struct conversation *talk)
{
    struct emulation *emulation = talk->emulation;
    while (!emulation_is_over(emulation) && !(talk->ended && !key_queue_length(&talk->queue))) {
        read_input(talk);
        enum guest_state state = run_briefly(talk);
        bool crashed = guest_crashed(state);
        if (state == GUEST_HALTED ||
            (crashed && (talk->options->end_at_crash || !talk->options->interactive)))
            return state;
        if (state == GUEST_WANTS_KEY) {
            talk->reported = GUEST_BUSY;
        } else if (crashed && state != talk->reported) {
            emulation_report(emulation, "", state);
            talk->reported = state;
        }
    }
    return GUEST_BUSY;
}

bool interactive_run(struct player *player, const struct session_options *options)
{
    struct emulation *emulation = player->emulation;
    struct conversation talk = {
        .emulation = emulation, .options = options, .patience = emulation->driver.patience};
    if (options->interactive && !terminal_take()) {
        player->status = CLI_FAILED;
        return false;
    }
    talk.paste_since = talk.typed_since = machine_time(&talk);
    enum guest_state state = converse(&talk);
    terminal_release();
    bool keys_left = key_queue_length(&talk.queue) > talk.queue.typed;
    key_queue_free(&talk.queue);

    emulation->driver.patience = talk.patience;
    emulation->driver.offering = false;
    emulation->real_time = options->emulation.window && !options->turbo;
    player->step = NULL;
    player->script_path = NULL;
    if (options->interactive && !guest_crashed(state) && !signals_timed_out()) {
        if (keys_left && !options->raw)
            player_explain_keys_left(player);
        return true;
    }
    if (keys_left)
        return player_deliver(player, state, 0);
    return state == GUEST_BUSY || state == GUEST_HALTED ? player_conclude(player)
                                                        : player_give_up(player, state, "");
}
