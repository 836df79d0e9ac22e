#include "tools/machine/interactive.h"

#include "tools/cli/output.h"
#include "tools/machine/signals.h"
#include "tools/machine/terminal.h"

#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum {
    ESCAPE_KEY = 0x1D, /* Ctrl-] */
    DELETE_KEY = 0x7F,
    QUEUE_SIZE = 1024 * 1024,
    LONGEST_KEYSTROKE = 6 /* bytes that one key can send; more at once were pasted */
};

struct keyboard {
    struct emulation *emulation;
    uint8_t queue[QUEUE_SIZE];
    size_t head, length;
    bool pasted; /* since the queue was last empty */
    bool escaped;
    bool after_return;
};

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

/* Runs for about a tick, or until a key can be delivered. */
static enum guest_state run_briefly(struct keyboard *keyboard, bool turbo)
{
    struct emulation *emulation = keyboard->emulation;
    uint64_t deadline = emulation->machine->cpu.tstates + machine_tick_length(emulation->machine);
    /* A typed key goes to any poll, so that it can break into a running program. */
    emulation->driver.offering = keyboard->length > 0;
    emulation->driver.eager = keyboard->length && !keyboard->pasted;
    enum guest_state state = emulation_wait(emulation, deadline);
    if (state == GUEST_WANTS_KEY && keyboard->length) {
        emulation_press(emulation, keyboard->queue[keyboard->head]);
        keyboard->head = (keyboard->head + 1) % QUEUE_SIZE;
        keyboard->length--;
        emulation->real_time = !turbo;
    } else if (state != GUEST_BUSY) {
        /* There is nothing to hurry for, even with --turbo. */
        emulation->real_time = true;
        emulation_run(emulation, deadline);
    } else {
        emulation->real_time = !turbo;
    }
    return state;
}

int interactive_run(struct emulation *emulation, bool turbo)
{
    static struct keyboard keyboard; /* too large for the stack */
    keyboard.emulation = emulation;
    if (!terminal_take())
        return CLI_FAILED;
    emulation->real_time = !turbo;
    enum guest_state state = GUEST_BUSY, reported = GUEST_BUSY;
    while (state != GUEST_HALTED && !emulation_is_over(emulation)) {
        read_keys(&keyboard);
        state = run_briefly(&keyboard, turbo);
        if (state == GUEST_WANTS_KEY) {
            reported = GUEST_BUSY;
        } else if (guest_crashed(state) && state != reported) {
            emulation_report(emulation, "", state);
            fprintf(stderr, "%s\n", keys_help);
            reported = state;
        }
    }
    terminal_release();
    return CLI_DONE;
}
