#include "tools/boot/emulation.h"

#include "emu/screen.h"
#include "tools/cli/output.h"
#include "tools/guest/trace.h"
#include "tools/host/screenshot.h"
#include "tools/host/signals.h"
#include "tools/host/wav.h"
#include "tools/host/window.h"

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
    return emulation->received_taken < emulation->received_count
               ? emulation->received[emulation->received_taken++]
               : -1;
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

static void tick(void *context)
{
    struct emulation *emulation = context;
    fflush(stdout);
    if (emulation->window) {
        window_show(emulation->window, &emulation->picture);
        emulation->quit |= !window_poll(emulation->window, emulation->machine->joysticks);
    }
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
    };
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
        .trace_instruction = options->trace_instructions ? trace_instruction : NULL,
        .trace_port = options->trace_ports ? trace_port : NULL,
        .picture = emulation->window ? &emulation->picture : NULL,
    };
    emulation->machine =
        machine_create(firmware->board, firmware->bytes, firmware->size, &host, &disks->drives);
    if (emulation->machine && driver_init(&emulation->driver, emulation->machine) &&
        history_init(&emulation->history, emulation->machine))
        return true;
    cli_error("out of memory");
    return false;
}

bool emulation_close(struct emulation *emulation)
{
    console_break(&emulation->console);
    console_free(&emulation->console);
    history_free(&emulation->history);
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

static uint64_t end_of_stretch(struct emulation *emulation, uint64_t deadline)
{
    history_update(&emulation->history, emulation->machine);
    uint64_t end = emulation->machine->cpu.tstates + machine_tick_length(emulation->machine);
    return end < deadline ? end : deadline;
}

enum guest_state emulation_wait(struct emulation *emulation, uint64_t deadline)
{
    enum guest_state state = GUEST_BUSY;
    while (state == GUEST_BUSY && emulation->machine->cpu.tstates < deadline &&
           !emulation_is_over(emulation))
        state = driver_wait(&emulation->driver, end_of_stretch(emulation, deadline));
    return state;
}

void emulation_run(struct emulation *emulation, uint64_t deadline)
{
    while (emulation->machine->cpu.tstates < deadline && !emulation_is_over(emulation))
        machine_run(emulation->machine, end_of_stretch(emulation, deadline));
}

void emulation_press(struct emulation *emulation, uint8_t key)
{
    driver_press(&emulation->driver, key);
    history_restart(&emulation->history, emulation->machine);
}

void emulation_reset(struct emulation *emulation)
{
    machine_reset(emulation->machine);
    emulation->crashed = false;
    driver_restart(&emulation->driver);
    history_restart(&emulation->history, emulation->machine);
}

void emulation_report(struct emulation *emulation, const char *prefix, enum guest_state state)
{
    console_break(&emulation->console);
    cli_error("%sthe guest %s", prefix, guest_state_text(state));
    if (state != GUEST_WANTS_KEY) {
        emulation->crashed = true;
        bool to_zero = state == GUEST_RESTARTED || state == GUEST_RAN_AWAY;
        struct trail trail = history_trail(&emulation->history, emulation->machine, to_zero);
        trace_trail(&trail);
    }
}

bool emulation_screenshot(const struct emulation *emulation, const char *path)
{
    struct tms9918_picture picture;
    /* A guest that has stopped or crashed is shown as it stands, not as it would go on. */
    const struct machine *machine = emulation->machine;
    if (emulation->crashed || machine->stop != MACHINE_RUNNING) {
        tms9918_render(machine_video(machine), &picture);
    } else if (!screen_next_frame(machine, &picture)) {
        cli_error("out of memory");
        return false;
    }
    return screenshot_write(path, &picture);
}
