#include "emu/boards/z80project.h"

#include "emu/chips/bq4845.h"
#include "emu/chips/keyboard.h"
#include "emu/chips/supervisor.h"
#include "emu/chips/text_display.h"
#include "emu/chips/uart6402.h"

#include <string.h>

/* The BIOS's first 256 bytes go to address 0, and the rest to BIOS_HIGH. */
enum {
    BIOS_SIZE = 8192,
    BIOS_LOW_BYTES = 256,
    BIOS_HIGH = 0x8000
};
enum {
    FASTEST_CLOCK_HZ = 5000000,
    FRAME_RATE = 60,
    UART_BYTE_RATE = 960
};
enum {
    EVENT_FRAME,
    EVENT_CLOCK,
    EVENT_UART,
    EVENT_RESET
};

enum {
    PORT_UART,
    PORT_UART_STATUS, /* a write sets the debug LEDs, and its top bit resets the UART */
    PORT_SUPERVISOR,
    PORT_KEYBOARD,
    PORT_DISPLAY_COMMAND,
    PORT_DISPLAY_DATA,
    PORT_INTERRUPTS,
    PORT_USB,
    PORT_STATUS,
    PORTS_RTC = 0x10 /* sixteen */
};

/* Both ports are active low. Of the status bits, the two high ones say that USB is never ready. */
enum {
    INT_CLOCK = 0x01,
    INT_KEYBOARD = 0x02,
    INT_UART = 0x04
};
enum {
    STATUS_NO_REPLY = 0x02,
    STATUS_BUSY = 0x01,
    STATUS_NO_CARD = 0x04,
    STATUS_NO_USB = 0xC0
};
enum {
    UART_RESET = 0x80
};

/* The BIOS looks for a key for six seconds and then boots, so a real wait lasts longer. */
enum {
    PATIENCE_SECONDS = 7,
    POLLS_PER_SECOND = 4
};

struct z80project {
    struct machine machine;
    uint32_t clock_hz;
    int64_t time_correction; /* in seconds; see apply_clock_setting() */
    uint8_t enabled;         /* interrupts */
    uint64_t polling_since, polling_until;
    uint64_t first_key_at;
    struct supervisor pic;
    struct keyboard keyboard;
    struct uart6402 uart;
    struct bq4845 rtc;
    struct text_display display;
    size_t bios_size;
    uint8_t bios[BIOS_SIZE];
    uint8_t ram[0x10000];
};

static struct z80project *board_of(struct machine *machine)
{
    return (struct z80project *)machine;
}

static void map(struct machine *machine)
{
    z80_map_ram(&machine->cpu, board_of(machine)->ram);
}

static uint8_t interrupts(const struct z80project *board)
{
    return board->enabled & ((bq4845_interrupt(&board->rtc) ? INT_CLOCK : 0) |
                             (keyboard_ready(&board->keyboard) ? INT_KEYBOARD : 0) |
                             (board->uart.data_ready ? INT_UART : 0));
}

static void update_int(struct z80project *board)
{
    z80_set_int(&board->machine.cpu, interrupts(board) != 0);
}

static uint8_t acknowledge(void *context)
{
    (void)context;
    return BOARD_OPEN_BUS;
}

/* The clock */

static int64_t rtc_now(const struct z80project *board)
{
    return machine_now(&board->machine) + board->time_correction;
}

/* Brings the clock chip up to date, and returns its time. */
static int64_t advance_rtc(struct z80project *board)
{
    uint64_t cycles = board->machine.cpu.tstates * BQ4845_CRYSTAL_HZ / board->clock_hz;
    int64_t now = rtc_now(board);

    bq4845_advance(&board->rtc, cycles, now);
    return now;
}

static void schedule_rtc(struct z80project *board)
{
    uint64_t cycles = bq4845_next_interrupt(&board->rtc);

    machine_schedule(&board->machine, EVENT_CLOCK,
                     (cycles * board->clock_hz + BQ4845_CRYSTAL_HZ - 1) / BQ4845_CRYSTAL_HZ);
}

static void write_rtc(struct z80project *board, unsigned port, uint8_t value)
{
    bq4845_write(&board->rtc, port, value, advance_rtc(board));
    schedule_rtc(board);
}

/* The console */

static void print(void *machine, uint8_t byte)
{
    board_print(machine, byte);
}

static struct text_sink console(struct z80project *board)
{
    return (struct text_sink){&board->machine, print};
}

static void write_display(struct z80project *board, bool command, uint8_t value)
{
    struct machine *machine = &board->machine;
    struct text_sink sink = console(board);

    if (command)
        text_display_command(&board->display, &sink, value);
    else
        text_display_write(&board->display, &sink, value);
    if (!command && value == '\n')
        board->polling_since = machine->cpu.tstates;
    /* The run must not end before the terminal has shown this. */
    machine_busy_until(machine, machine->due[EVENT_FRAME]);
}

static void press(struct machine *machine, uint8_t key)
{
    struct z80project *board = board_of(machine);

    keyboard_type(&board->keyboard, key);
    board->polling_since = machine->cpu.tstates;
    update_int(board);
}

static void note_poll(struct z80project *board)
{
    uint64_t now = board->machine.cpu.tstates;

    if (now > board->polling_until)
        board->polling_since = now;
    board->polling_until = now + board->clock_hz / POLLS_PER_SECOND;
}

/* The BIOS polls while it counts down and while it redraws its menu, so it is never seen idle. */
static bool wants_key(const struct machine *machine, bool offered)
{
    const struct z80project *board = (const struct z80project *)machine;
    uint64_t now = machine->cpu.tstates;

    if (now < board->first_key_at || now >= board->polling_until ||
        keyboard_ready(&board->keyboard))
        return false;
    return offered || now - board->polling_since >= (uint64_t)PATIENCE_SECONDS * board->clock_hz;
}

/* With nothing on the serial line, what the UART sends joins the display on the console. */
static void write_uart(struct z80project *board, uint8_t value)
{
    struct machine *machine = &board->machine;
    struct text_sink sink = console(board);

    uart6402_send(&board->uart, machine->cpu.tstates);
    machine_busy_until(machine, board->uart.sent_at);
    if (machine->host.link_send) {
        machine->host.link_send(machine->host.context, value);
        return;
    }
    text_display_refresh(&board->display, &sink);
    text_mirror_insert(&board->display.mirror, &sink, value);
}

/* The bus */

static void write_supervisor(struct z80project *board, uint8_t value)
{
    struct machine *machine = &board->machine;

    if (supervisor_write(&board->pic, &machine->drives, value))
        machine_schedule(machine, EVENT_RESET, machine->cpu.tstates);
    machine_busy_until(machine, machine->cpu.tstates);
}

static uint8_t status(const struct z80project *board)
{
    return STATUS_NO_USB | (supervisor_has_reply(&board->pic) ? STATUS_BUSY : STATUS_NO_REPLY) |
           (drives_image_count(&board->machine.drives) ? 0 : STATUS_NO_CARD);
}

static uint8_t read_port(struct z80project *board, unsigned port)
{
    switch (port) {
    case PORT_UART:
        return uart6402_read(&board->uart);
    case PORT_UART_STATUS:
        return uart6402_status(&board->uart, board->machine.cpu.tstates);
    case PORT_SUPERVISOR:
        return supervisor_read(&board->pic);
    case PORT_KEYBOARD:
        note_poll(board);
        return keyboard_read(&board->keyboard);
    case PORT_DISPLAY_COMMAND:
        return text_display_reply(&board->display);
    case PORT_DISPLAY_DATA:
        return text_display_read(&board->display);
    case PORT_INTERRUPTS:
        if (board->enabled & INT_KEYBOARD)
            note_poll(board);
        return (uint8_t)~interrupts(board);
    case PORT_STATUS:
        return status(board);
    case PORT_USB:
        return BOARD_OPEN_BUS;
    default:
        if (port - PORTS_RTC < BQ4845_REGISTERS)
            return bq4845_read(&board->rtc, port, advance_rtc(board));
        return board_undriven_port(&board->machine, (uint16_t)port);
    }
}

static uint8_t in(void *context, uint16_t address)
{
    uint8_t value = read_port(context, address & 0xFF);

    update_int(context);
    return value;
}

static void out(void *context, uint16_t address, uint8_t value)
{
    struct z80project *board = context;
    unsigned port = address & 0xFF;

    if (port == PORT_UART)
        write_uart(board, value);
    else if (port == PORT_UART_STATUS && (value & UART_RESET))
        uart6402_reset(&board->uart, board->uart.byte_time);
    else if (port == PORT_SUPERVISOR)
        write_supervisor(board, value);
    else if (port == PORT_KEYBOARD)
        keyboard_command(&board->keyboard, value);
    else if (port == PORT_DISPLAY_COMMAND || port == PORT_DISPLAY_DATA)
        write_display(board, port == PORT_DISPLAY_COMMAND, value);
    else if (port == PORT_INTERRUPTS)
        board->enabled = (uint8_t)~value;
    else if (port - PORTS_RTC < BQ4845_REGISTERS)
        write_rtc(board, port, value);
    update_int(board);
}

/* Time */

static void end_frame(struct z80project *board, uint64_t due)
{
    struct machine *machine = &board->machine;
    struct text_sink sink = console(board);
    uint64_t next = due + board->clock_hz / FRAME_RATE;

    text_display_tick(&board->display, &sink);
    keyboard_tick(&board->keyboard);
    /* A HALT that the clock or the UART may end is a pause, not the end of the run. */
    bool may_wake = machine->cpu.regs.iff1 && (board->enabled & (INT_CLOCK | INT_UART)) &&
                    !(board->enabled & INT_KEYBOARD);
    if (may_wake || board->display.stale)
        machine_busy_until(machine, next);
    machine_schedule(machine, EVENT_FRAME, next);
}

static void receive_uart(struct z80project *board, uint64_t due)
{
    struct machine *machine = &board->machine;
    int byte = machine->host.link_receive ? machine->host.link_receive(machine->host.context) : -1;

    if (byte >= 0)
        uart6402_receive(&board->uart, (uint8_t)byte);
    machine_schedule(machine, EVENT_UART, due + board->uart.byte_time);
}

static void event(struct machine *machine, unsigned number, uint64_t due)
{
    struct z80project *board = board_of(machine);

    if (number == EVENT_FRAME) {
        end_frame(board, due);
    } else if (number == EVENT_CLOCK) {
        advance_rtc(board);
        schedule_rtc(board);
    } else if (number == EVENT_UART) {
        receive_uart(board, due);
    } else {
        machine->reset_wanted = true;
    }
    update_int(board);
}

static void power_on(struct machine *machine, const uint8_t *rom, size_t size)
{
    struct z80project *board = board_of(machine);

    memcpy(board->bios, rom, size);
    board->bios_size = size;
    board->clock_hz = machine->clock_hz;
    supervisor_init(&board->pic);
    bq4845_init(&board->rtc, rtc_now(board));
}

/* The host's time goes by T-states over the rate, so a new rate would make the date jump. */
static void apply_clock_setting(struct z80project *board)
{
    struct machine *machine = &board->machine;

    machine->clock_hz = board->clock_hz;
    int64_t before = machine_now(machine);
    machine->clock_hz = board->clock_hz = supervisor_clock_rate(&board->pic);
    board->time_correction += before - machine_now(machine);
}

static void reset(struct machine *machine)
{
    struct z80project *board = board_of(machine);
    struct text_sink sink = console(board);
    uint64_t now = machine->cpu.tstates;

    memcpy(board->ram, board->bios, BIOS_LOW_BYTES);
    if (board->bios_size > BIOS_LOW_BYTES)
        memcpy(&board->ram[BIOS_HIGH], &board->bios[BIOS_LOW_BYTES],
               board->bios_size - BIOS_LOW_BYTES);
    apply_clock_setting(board);
    board->enabled = 0;
    board->polling_until = 0;
    /* The BIOS draws rubbish in a menu that is opened before the clock's first interrupt. */
    board->first_key_at = now + board->clock_hz + board->clock_hz / FRAME_RATE;
    supervisor_reset(&board->pic);
    keyboard_reset(&board->keyboard);
    uart6402_reset(&board->uart, board->clock_hz / UART_BYTE_RATE);
    text_display_reset(&board->display, &sink);

    machine_schedule(machine, EVENT_FRAME, now + board->clock_hz / FRAME_RATE);
    advance_rtc(board);
    schedule_rtc(board);
    if (machine->host.link_receive)
        machine_schedule(machine, EVENT_UART, now + board->uart.byte_time);
}

static void save_nvram(const struct machine *machine, uint8_t *bytes)
{
    memcpy(bytes, ((const struct z80project *)machine)->pic.settings, SUPERVISOR_SETTINGS);
}

/* The CPU's speed is one of the settings, and takes effect at a reset. */
static void load_nvram(struct machine *machine, const uint8_t *bytes)
{
    memcpy(board_of(machine)->pic.settings, bytes, SUPERVISOR_SETTINGS);
    machine_schedule(machine, EVENT_RESET, machine->cpu.tstates);
}

const struct board z80project_board = {
    .name = "z80project",
    .description = "Nathan Dumont's Z80 Project Mark 2",
    .rom_source = "z80/bios.bin at commit 33897ed of github.com/hairymnstr/Z80-Project-Mark-2",
    .size = sizeof(struct z80project),
    .rom_size = BIOS_SIZE,
    .clock_hz = FASTEST_CLOCK_HZ,
    .max_images = 1,
    .has_link = true,
    .backspace = '\b',
    .key_port = BOARD_NO_PORT,
    .power_on = power_on,
    .reset = reset,
    .map = map,
    .bus = {NULL, in, out, acknowledge, NULL},
    .event = event,
    .press = press,
    .wants_key = wants_key,
    .nvram_size = SUPERVISOR_SETTINGS,
    .save_nvram = save_nvram,
    .load_nvram = load_nvram,
};
