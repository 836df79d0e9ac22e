#include "emu/boards/dastaz80.h"

#include "emu/boards/multimedia.h"
#include "emu/boards/sio_wiring.h"
#include "emu/chips/asmdc.h"
#include "emu/chips/ata.h"
#include "emu/chips/bq4845.h"

#include <string.h>

enum {
    CLOCK_HZ = 7372800,
    ROM_SIZE = 0x4000
};
enum {
    EVENT_LINK = BOARD_EVENT_FRAME + 1,
    EVENT_ROM_OFF
};

/* Ports are decoded in blocks of sixteen. */
enum {
    PORTS_CARD = 0x10,
    PORTS_PAGING = 0x30,
    PORTS_RTC = 0x50,
    PORTS_SIO = 0x80,
    PORT_BLOCK = 0xF0
};

/* The parts that one model has and another lacks. */
struct model {
    bool compact_flash; /* instead of the ASMDC */
    bool one_image;
    bool multimedia; /* picture, sound and joysticks */
    bool bq4845;
};

struct dastaz80 {
    struct sio_machine base;
    struct model model;
    bool rom_off, rom_in_ram;
    bool started;      /* the start-up code has switched the ROM off ... */
    uint16_t start_pc; /* ... with the instruction before this address */
    struct asmdc asmdc;
    struct ata ata;
    struct bq4845 rtc;
    struct multimedia media;
    uint8_t rom[ROM_SIZE];
    uint8_t ram[0x10000];
};

static struct dastaz80 *board_of(struct machine *machine)
{
    return (struct dastaz80 *)machine;
}

static void map(struct machine *machine)
{
    struct dastaz80 *board = board_of(machine);
    z80_map_ram(&machine->cpu, board->ram);
    if (!board->rom_off && !board->rom_in_ram)
        z80_map(&machine->cpu, 0, board->rom, NULL);
}

static const uint8_t *rom_bytes(const struct machine *machine)
{
    return ((const struct dastaz80 *)machine)->rom;
}

static void switch_rom(struct dastaz80 *board, bool off)
{
    struct machine *machine = &board->base.machine;
    if (off && (board->rom_off || !board->started))
        machine_schedule(machine, EVENT_ROM_OFF, machine->cpu.tstates);
    board->rom_off = off;
    map(machine);
}

/*
 * If the start-up code switches off a ROM that is off already, the guest has jumped to address 0.
 * This is an event because the CPU's PC is up to date only between instructions.
 */
static void note_rom_off(struct dastaz80 *board)
{
    struct machine *machine = &board->base.machine;
    if (board->started)
        machine->restarted |= machine->cpu.regs.pc == board->start_pc;
    else
        board->start_pc = machine->cpu.regs.pc;
    board->started = true;
}

/* The link to the disk controller, on the SIO's channel B */

static void send_on_link(struct dastaz80 *board, uint8_t byte)
{
    struct machine *machine = &board->base.machine;
    if (machine->host.link_send) {
        machine->host.link_send(machine->host.context, byte);
    } else if (!board->model.compact_flash) {
        asmdc_receive(&board->asmdc, &machine->drives, byte, machine_now(machine));
        if (board->asmdc.reply_length && machine->due[EVENT_LINK] == MACHINE_NEVER)
            machine_schedule(machine, EVENT_LINK,
                             board->base.sio.channels[SIO_B].sent_at + SIO_BYTE_TSTATES);
    }
}

static void receive_from_link(struct dastaz80 *board, uint64_t due)
{
    struct machine *machine = &board->base.machine;
    const struct machine_host *host = &machine->host;
    int byte =
        host->link_receive ? host->link_receive(host->context) : asmdc_transmit(&board->asmdc);
    if (byte >= 0) {
        sio_wiring_receive(&board->base, SIO_B, (uint8_t)byte);
        machine_busy_until(machine, due + SIO_BYTE_TSTATES);
    }
    if (host->link_receive || board->asmdc.reply_length)
        machine_schedule(machine, EVENT_LINK, due + SIO_BYTE_TSTATES);
}

static const struct tms9918 *video(const struct machine *machine)
{
    return &((const struct dastaz80 *)machine)->media.vdp;
}

/* Nothing is wired to the clock's interrupt, so it can catch up when it is used. */
static int64_t advance_rtc(struct dastaz80 *board)
{
    const struct machine *machine = &board->base.machine;
    int64_t now = machine_now(machine);
    bq4845_advance(&board->rtc, machine->cpu.tstates / (CLOCK_HZ / BQ4845_CRYSTAL_HZ), now);
    return now;
}

/* The bus */

static uint8_t in(void *context, uint16_t port)
{
    struct dastaz80 *board = context;
    unsigned block = port & PORT_BLOCK;
    if (block == PORTS_SIO)
        return sio_wiring_in(&board->base, port);
    if (block == PORTS_CARD && board->model.compact_flash) {
        if (board->ata.sectors_left)
            machine_busy_until(&board->base.machine, board->base.machine.cpu.tstates);
        return ata_read(&board->ata, &board->base.machine.drives, port);
    }
    if (block == PORTS_RTC && board->model.bq4845)
        return bq4845_read(&board->rtc, port, advance_rtc(board));
    if (board->model.multimedia)
        return multimedia_in(&board->media, &board->base.machine, port);
    return board_undriven_port(&board->base.machine, port);
}

static void out(void *context, uint16_t port, uint8_t value)
{
    struct dastaz80 *board = context;
    unsigned block = port & PORT_BLOCK;
    if (block == PORTS_SIO) {
        if (sio_wiring_out(&board->base, port, value))
            send_on_link(board, value);
    } else if (block == PORTS_PAGING) {
        switch_rom(board, value % 2);
    } else if (block == PORTS_CARD && board->model.compact_flash) {
        ata_write(&board->ata, &board->base.machine.drives, port, value);
    } else if (block == PORTS_RTC && board->model.bq4845) {
        bq4845_write(&board->rtc, port, value, advance_rtc(board));
    } else if (board->model.multimedia) {
        multimedia_out(&board->media, &board->base.machine, port, value);
    }
}

static void event(struct machine *machine, unsigned number, uint64_t due)
{
    if (number == EVENT_LINK)
        receive_from_link(board_of(machine), due);
    else if (number == BOARD_EVENT_FRAME)
        multimedia_end_frame(&board_of(machine)->media, machine, due);
    else
        note_rom_off(board_of(machine));
}

static void power_on(struct machine *machine, const uint8_t *rom, size_t size)
{
    struct dastaz80 *board = board_of(machine);
    board->model = *(const struct model *)machine->board->model;
    memset(board->rom, 0xFF, sizeof board->rom);
    memcpy(board->rom, rom, size);
    /*
     * The prototype had an 8 KiB ROM, with RAM straight after it. That is finer than the CPU's
     * pages, so such a ROM runs from RAM, where a wrong write could change it.
     */
    board->rom_in_ram = board->model.compact_flash && size == ROM_SIZE / 2;
    if (board->rom_in_ram)
        memcpy(board->ram, rom, size);
    board->asmdc.one_image = board->model.one_image;
    bq4845_init(&board->rtc, machine_now(machine));
}

static void reset(struct machine *machine)
{
    struct dastaz80 *board = board_of(machine);
    board->rom_off = board->started = false;
    sio_reset(&board->base.sio);
    asmdc_reset(&board->asmdc);
    ata_reset(&board->ata);
    if (board->model.multimedia)
        multimedia_reset(&board->media, machine);
    if (machine->host.link_receive)
        machine_schedule(machine, EVENT_LINK, machine->cpu.tstates + SIO_BYTE_TSTATES);
}

#define DASTAZ80                                                                                \
    .size = sizeof(struct dastaz80), .rom_size = ROM_SIZE, .clock_hz = CLOCK_HZ,                \
    .runs_dzos = true, .key_port = PORTS_SIO, .power_on = power_on, .reset = reset, .map = map, \
    .bus = {NULL, in, out, sio_wiring_acknowledge, sio_wiring_reti}, .event = event,            \
    .press = sio_wiring_press, .rom = rom_bytes, .backspace = '\b'

#define MULTIMEDIA                                                                          \
    .max_images = DRIVE_UNITS - 1, .has_floppy = true, .has_link = true, .has_sound = true, \
    .video = video, .frame_tstates = MULTIMEDIA_FRAME_TSTATES

const struct board mark1_board = {
    .name = "mark1",
    .description = "dastaZ80 Mark I, with CompactFlash",
    .model = &(const struct model){.compact_flash = true},
    .free_ram = 0x4420,
    .max_images = 1,
    DASTAZ80,
};

const struct board mark1_sd_board = {
    .name = "mark1-sd",
    .description = "dastaZ80 Mark I, with the first ASMDC",
    .rom_source = "the releases folder of github.com/dasta400/dzOS",
    .model = &(const struct model){.one_image = true},
    .free_ram = 0x4420,
    .max_images = 1,
    .has_link = true,
    DASTAZ80,
};

const struct board mark2_board = {
    .name = "mark2",
    .description = "dastaZ80 Mark II",
    .model = &(const struct model){.multimedia = true},
    .free_ram = 0x441B,
    DASTAZ80,
    MULTIMEDIA,
};

const struct board mark3_board = {
    .name = "mark3",
    .description = "dastaZ80 Mark III",
    .model = &(const struct model){.multimedia = true, .bq4845 = true},
    .free_ram = 0x4420,
    DASTAZ80,
    MULTIMEDIA,
};
