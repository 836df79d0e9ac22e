#include "tools/boot/emulation.h"

#include "emu/screen.h"
#include "tools/cli/output.h"
#include "tools/guest/trace.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"
#include "tools/host/wav.h"
#include "tools/host/window.h"

#include <poll.h>
#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>

/* After a stall of the host, running flat out to make up more than this would only look odd. */
static const double longest_catch_up = 0.25;

/* What the host lends */

static void print(void *context, uint8_t byte)
{
    console_put(&((struct emulation *)context)->console, byte);
}

static int64_t now(void *context, uint64_t uptime)
{
    return wall_clock_now(&((struct emulation *)context)->clock, uptime);
}

static void play(void *context, const int16_t *stereo, size_t frames)
{
    struct emulation *emulation = context;
    if (emulation->window)
        window_play(emulation->window, stereo, frames);
    if (emulation->wav && !wav_write(emulation->wav, stereo, frames))
        emulation->failed = true;
}

static void link_send(void *context, uint8_t byte)
{
    struct emulation *emulation = context;
    emulation->failed = emulation->failed || !serial_port_write(&emulation->link, &byte, 1);
}

static int link_receive(void *context)
{
    struct emulation *emulation = context;
    if (emulation->received_taken == emulation->received_count)
        return -1;
    uint8_t byte = emulation->received[emulation->received_taken++];
    journal_add(emulation->machine->journal, JOURNAL_LINK, emulation->machine->cpu.tstates, byte);
    return byte;
}

static bool is_traced(const struct emulation *emulation)
{
    const struct debug_options *options = emulation->debugger.options;
    uint16_t pc = emulation->machine->cpu.regs.pc;
    return !options->has_range || (pc >= options->first && pc <= options->last);
}

static void show_instruction(void *context, const struct z80 *cpu)
{
    const struct emulation *emulation = context;
    if (emulation->traces_instructions && is_traced(emulation))
        trace_instruction(cpu, &emulation->debugger.options->symbols);
}

static void show_port(void *context, bool out, uint16_t port, uint8_t value)
{
    if (is_traced(context))
        trace_port(out, port, value);
}

static void start_message(void *context)
{
    console_break(&((struct emulation *)context)->console);
}

static void refill_link(struct emulation *emulation)
{
    if (emulation->failed || emulation->received_taken < emulation->received_count)
        return;
    ssize_t count =
        serial_port_read(&emulation->link, emulation->received, sizeof emulation->received, 0);
    emulation->failed = count < 0;
    emulation->received_count = count < 0 ? 0 : (size_t)count;
    emulation->received_taken = 0;
}

static double monotonic_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void keep_pace(struct emulation *emulation)
{
    const struct machine *machine = emulation->machine;
    emulation->next_tick += (double)machine_tick_length(machine) / machine->clock_hz;
    double early = emulation->next_tick - monotonic_seconds();
    if (early > 0)
        nanosleep(&(struct timespec){.tv_nsec = (long)(early * 1e9)}, NULL);
    else if (early < -longest_catch_up)
        emulation->next_tick -= early;
}

static void serve_window(struct emulation *emulation)
{
    uint8_t *joysticks = emulation->joysticks;
    if (!emulation->joysticks_moved)
        memcpy(joysticks, emulation->machine->joysticks, MACHINE_JOYSTICKS);
    window_show(emulation->window, &emulation->picture);
    emulation->quit |= !window_poll(emulation->window, joysticks);
    emulation->joysticks_moved =
        memcmp(joysticks, emulation->machine->joysticks, MACHINE_JOYSTICKS) != 0;
}

/* A reader that has paused, such as a pager, stops the machine. Others get its disks meanwhile. */
static void flush_console(struct emulation *emulation)
{
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    if (__fpending(stdout) && poll(&output, 1, 0) == 0)
        disks_suspend(emulation->disks);
    fflush(stdout);
}

static void tick(void *context)
{
    struct emulation *emulation = context;
    flush_console(emulation);
    disks_tick(emulation->disks);
    if (emulation->window)
        serve_window(emulation);
    /* Whatever is on the other end of a serial port lives in real time. */
    if (emulation->real_time || emulation->link.path)
        keep_pace(emulation);
    if (emulation->link.path)
        refill_link(emulation);
}

/* Opening and closing */

static bool open_peripherals(struct emulation *emulation, const struct firmware *firmware,
                             const struct emulation_options *options)
{
    if (options->serial_b &&
        !serial_port_open(&emulation->link, options->serial_b, SERIAL_PORT_BAUD))
        return false;
    if (options->window && !(emulation->window = window_open(firmware->board->description)))
        return false;
    return !options->wav || (emulation->wav = wav_open(options->wav));
}

bool emulation_open(struct emulation *emulation, const struct firmware *firmware,
                    struct disks *disks, const struct emulation_options *options)
{
    *emulation = (struct emulation){
        .console = {.stream = stdout, .terminal = options->terminal},
        .disks = disks,
        .clock = options->clock,
        .traces_instructions =
            options->trace_instructions || (options->debug.has_range && !options->trace_ports),
    };
    disks->before_message = start_message;
    disks->message_context = emulation;
    if (!open_peripherals(emulation, firmware, options))
        return false;
    struct machine_host host = {
        .context = emulation,
        .print = print,
        .now = now,
        .tick = tick,
        .play = emulation->window || emulation->wav ? play : NULL,
        .link_send = options->serial_b ? link_send : NULL,
        .link_receive = options->serial_b ? link_receive : NULL,
        /* A range needs the machine to go step by step, even if only ports are traced. */
        .trace_instruction =
            options->trace_instructions || options->debug.has_range ? show_instruction : NULL,
        .trace_port = options->trace_ports ? show_port : NULL,
        .picture = emulation->window ? &emulation->picture : NULL,
    };
    emulation->machine =
        machine_create(firmware->board, firmware->bytes, firmware->size, &host, &disks->drives);
    if (!emulation->machine || !driver_init(&emulation->driver, emulation->machine) ||
        !debugger_init(&emulation->debugger, emulation->machine, &options->debug,
                       &emulation->console)) {
        cli_error("out of memory");
        return false;
    }
    if (options->debug.start_paused)
        emulation_pause(emulation);
    return true;
}

bool emulation_close(struct emulation *emulation)
{
    console_break(&emulation->console);
    console_free(&emulation->console);
    emulation->disks->before_message = NULL;
    debugger_free(&emulation->debugger);
    driver_free(&emulation->driver);
    machine_destroy(emulation->machine);
    serial_port_close(&emulation->link);
    window_close(emulation->window);
    return wav_close(emulation->wav);
}

/* Running */

bool emulation_is_over(const struct emulation *emulation)
{
    return emulation->quit || emulation->failed || emulation->disks->failed || signals_caught() ||
           ferror(stdout);
}

uint64_t emulation_after(const struct emulation *emulation, double seconds)
{
    const struct machine *machine = emulation->machine;
    return machine->cpu.tstates + (uint64_t)(seconds * machine->clock_hz);
}

/* Runs for a tick at most. A stop shows in the debugger, not in the result. */
static enum guest_state run_stretch(struct emulation *emulation, uint64_t deadline, bool waiting)
{
    struct machine *machine = emulation->machine;
    if (emulation->joysticks_moved) {
        memcpy(emulation_begin_change(emulation)->joysticks, emulation->joysticks,
               MACHINE_JOYSTICKS);
        emulation_end_change(emulation);
        emulation->joysticks_moved = false;
    }
    if (machine->cpu.tstates == 0)
        emulation_end_change(emulation); /* a command may set the machine up before it first runs */
    history_update(&emulation->debugger.history);
    uint64_t end = machine->cpu.tstates + machine_tick_length(machine);
    debugger_before_run(&emulation->debugger);
    enum guest_state state =
        (waiting ? driver_wait : driver_run)(&emulation->driver, end < deadline ? end : deadline);
    debugger_after_run(&emulation->debugger, state);
    if (state == GUEST_WANTS_KEY || state == GUEST_HALTED)
        disks_pause(emulation->disks);
    return state == GUEST_STOPPED ? GUEST_BUSY : state;
}

static enum guest_state advance(struct emulation *emulation, uint64_t deadline, bool waiting)
{
    struct debugger *debugger = &emulation->debugger;
    enum guest_state state = GUEST_BUSY;
    while (state == GUEST_BUSY && !emulation_is_over(emulation)) {
        if (debugger->stopped && emulation->attendant.attend)
            emulation->attendant.attend(emulation->attendant.context);
        else if (debugger->stopped)
            state = GUEST_STOPPED;
        else if (debugger->in_past)
            debugger_catch_up(debugger);
        else if (emulation->machine->cpu.tstates < deadline)
            state = run_stretch(emulation, deadline, waiting);
        else
            break;
    }
    return state;
}

enum guest_state emulation_wait(struct emulation *emulation, uint64_t deadline)
{
    enum guest_state crash = emulation->unseen_crash;
    emulation->unseen_crash = GUEST_BUSY;
    return crash != GUEST_BUSY ? crash : advance(emulation, deadline, true);
}

enum guest_state emulation_run(struct emulation *emulation, uint64_t deadline)
{
    enum guest_state state;
    do
        state = advance(emulation, deadline, false);
    while (guest_crashed(state) && emulation->unseen_crash != GUEST_BUSY);
    if (guest_crashed(state))
        emulation->unseen_crash = state;
    return state;
}

void emulation_pause(struct emulation *emulation)
{
    debugger_stop(&emulation->debugger);
}

void emulation_trap(struct emulation *emulation, uint16_t address, void (*call)(void *context),
                    void *context)
{
    debugger_trap(&emulation->debugger, (struct trap){address, call, context});
}

/* Changing the machine */

struct machine *emulation_begin_change(struct emulation *emulation)
{
    if (debugger_adopt_view(&emulation->debugger))
        driver_restart(&emulation->driver);
    return emulation->machine;
}

void emulation_end_change(struct emulation *emulation)
{
    history_note_change(&emulation->debugger.history);
}

void emulation_press(struct emulation *emulation, uint8_t key)
{
    emulation_begin_change(emulation); /* the machine itself records the key */
    driver_press(&emulation->driver, key);
}

void emulation_reset(struct emulation *emulation)
{
    machine_reset(emulation->machine);
    emulation->crashed = false;
    emulation->unseen_crash = GUEST_BUSY;
    driver_restart(&emulation->driver);
    debugger_note_reset(&emulation->debugger);
}

/* Showing the machine */

void emulation_report(struct emulation *emulation, const char *prefix, enum guest_state state)
{
    struct debugger *debugger = &emulation->debugger;
    console_break(&emulation->console);
    cli_error("%sthe guest %s", prefix, guest_state_text(state));
    if (state == GUEST_STOPPED)
        fputs("  It stays so until step, next or continue.\n", stderr);
    if (state == GUEST_WANTS_KEY || state == GUEST_STOPPED)
        return;
    emulation->crashed = true;
    emulation->unseen_crash = GUEST_BUSY;
    debugger->in_past = false; /* finding the trail moves the replay */
    struct trail trail = trail_find(&debugger->history, state);
    trail_print(stderr, &trail, &debugger->options->symbols);
    if (!guest_crashed(state) || !debugger->stops_at_faults)
        return;
    debugger_stop_at(debugger, trail.time);
    if (emulation->attendant.attend)
        emulation->attendant.attend(emulation->attendant.context);
}

bool emulation_screenshot(const struct emulation *emulation, const char *path)
{
    struct tms9918_picture picture;
    /* A guest that has stopped or crashed is shown as it stands, not as it would go on. */
    const struct machine *machine = debugger_view(&emulation->debugger);
    if (emulation->crashed || emulation->debugger.stopped) {
        tms9918_render(machine_video(machine), &picture);
    } else if (!screen_next_frame(machine, &picture)) {
        cli_error("out of memory");
        return false;
    }
    return screenshot_write(path, &picture);
}
