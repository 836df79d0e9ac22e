#include "tools/boot/interactive.h"

#include "tools/cli/output.h"
#include "tools/host/signals.h"
#include "tools/host/terminal.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    ESCAPE_KEY = 0x1D, /* Ctrl-] */
    DELETE_KEY = 0x7F,
    QUEUE_SIZE = 1024 * 1024,
    LONGEST_KEYSTROKE = 6 /* bytes that one key can send; more at once were pasted */
};

struct keyboard {
    struct emulation *emulation;
    uint8_t *queue; /* a ring of QUEUE_SIZE */
    size_t head, length;
    bool pasted; /* since the queue was last empty */
    bool escaped;
    bool after_return;
    uint64_t idle_since, idle_until; /* the guest wanted a key, and is taken to go on wanting it */
};

/* Watching a guest costs far more than running it, so an idle one is watched only this often. */
static const double idle_seconds = 0.5;

static const char keys_help[] = "Ctrl-] then q quits, r resets, z suspends.";

void interactive_greet(const struct firmware *firmware)
{
    fprintf(stderr, "%s, ", firmware->board->description);
    cli_put_text(stderr, firmware->name);
    fprintf(stderr, " ROM. %s\n", keys_help);
}

/* The machines take CR for Enter and 0x08 for Backspace, where terminals send DEL. */
static void enqueue(struct keyboard *keyboard, uint8_t key)
{
    bool second_half = key == '\n' && keyboard->after_return;
    keyboard->after_return = key == '\r';
    if (second_half)
        return;
    if (key == '\n')
        key = '\r';
    else if (key == DELETE_KEY && !keyboard->emulation->machine->board->has_delete_key)
        key = '\b';
    keyboard->queue[(keyboard->head + keyboard->length++) % QUEUE_SIZE] = key;
}

static void run_escape_command(struct keyboard *keyboard, uint8_t key)
{
    struct emulation *emulation = keyboard->emulation;
    if (key == ESCAPE_KEY) {
        enqueue(keyboard, key);
        return;
    }
    console_break(&emulation->console);
    if (key == 'q' || key == 'Q') {
        emulation->quit = true;
    } else if (key == 'r' || key == 'R') {
        keyboard->length = 0;
        keyboard->idle_until = 0;
        emulation_reset(emulation);
    } else if (key == 'z' || key == 'Z') {
        raise(SIGTSTP);
    } else {
        fprintf(stderr, "%s Ctrl-] twice types it.\n", keys_help);
    }
}

static void read_keys(struct keyboard *keyboard)
{
    uint8_t keys[4096];
    if (QUEUE_SIZE - keyboard->length < sizeof keys || !signals_poll(STDIN_FILENO, POLLIN, 0))
        return;
    ssize_t count = read(STDIN_FILENO, keys, sizeof keys);
    keyboard->emulation->quit |= count <= 0; /* the terminal has gone */
    keyboard->pasted = (keyboard->pasted && keyboard->length) || count > LONGEST_KEYSTROKE;
    for (ssize_t i = 0; i < count; i++) {
        bool escaped = keyboard->escaped;
        keyboard->escaped = !escaped && keys[i] == ESCAPE_KEY;
        if (escaped)
            run_escape_command(keyboard, keys[i]);
        else if (!keyboard->escaped)
            enqueue(keyboard, keys[i]);
    }
}

static bool is_still_idle(const struct keyboard *keyboard)
{
    const struct machine *machine = keyboard->emulation->machine;
    return keyboard->length == 0 && machine->cpu.tstates < keyboard->idle_until &&
           machine->busy_until <= keyboard->idle_since;
}

/* A session can last for hours and end in a power cut, so each pause stores the guest's writes. */
static void begin_idling(struct keyboard *keyboard)
{
    struct emulation *emulation = keyboard->emulation;
    keyboard->idle_since = emulation->machine->cpu.tstates;
    keyboard->idle_until = emulation_after(emulation, idle_seconds);
    disks_sync(emulation->disks);
}

static void deliver_key(struct keyboard *keyboard)
{
    emulation_press(keyboard->emulation, keyboard->queue[keyboard->head]);
    keyboard->head = (keyboard->head + 1) % QUEUE_SIZE;
    keyboard->length--;
    keyboard->idle_until = 0;
}

/* Runs for about a tick, or until a key can be delivered. */
static enum guest_state run_briefly(struct keyboard *keyboard, bool turbo)
{
    struct emulation *emulation = keyboard->emulation;
    uint64_t deadline = emulation->machine->cpu.tstates + machine_tick_length(emulation->machine);
    if (is_still_idle(keyboard)) {
        emulation_run(emulation, deadline);
        return GUEST_WANTS_KEY;
    }
    /* A typed key goes to any poll, so that it can break into a running program. */
    emulation->driver.offering = keyboard->length > 0;
    emulation->driver.eager = keyboard->length && !keyboard->pasted;
    enum guest_state state = emulation_wait(emulation, deadline);
    bool delivering = state == GUEST_WANTS_KEY && keyboard->length;
    bool at_work = delivering || state == GUEST_BUSY;
    /* Otherwise there is nothing to hurry for, even with --turbo. */
    emulation->real_time = !(turbo && at_work);
    if (delivering)
        deliver_key(keyboard);
    else if (state == GUEST_WANTS_KEY)
        begin_idling(keyboard);
    else if (!at_work)
        emulation_run(emulation, deadline);
    return state;
}

static void converse(struct keyboard *keyboard, bool turbo)
{
    struct emulation *emulation = keyboard->emulation;
    emulation->real_time = !turbo;
    enum guest_state state = GUEST_BUSY, reported = GUEST_BUSY;
    while (state != GUEST_HALTED && !emulation_is_over(emulation)) {
        read_keys(keyboard);
        state = run_briefly(keyboard, turbo);
        if (state == GUEST_WANTS_KEY) {
            reported = GUEST_BUSY;
        } else if (guest_crashed(state) && state != reported) {
            emulation_report(emulation, "", state);
            fprintf(stderr, "%s\n", keys_help);
            reported = state;
        }
    }
}

int interactive_run(struct emulation *emulation, bool turbo)
{
    struct keyboard keyboard = {.emulation = emulation, .queue = malloc(QUEUE_SIZE)};
    if (!keyboard.queue)
        cli_error("out of memory");
    bool ready = keyboard.queue && terminal_take();
    if (ready)
        converse(&keyboard, turbo);
    terminal_release();
    free(keyboard.queue);
    return ready ? CLI_DONE : CLI_FAILED;
}
