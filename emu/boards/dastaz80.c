#include "emu/boards/dastaz80.h"

#include "emu/boards/sio_wiring.h"
#include "emu/chips/asmdc.h"
#include "emu/chips/ata.h"
#include "emu/chips/ay8912.h"
#include "emu/chips/bq4845.h"
#include "emu/chips/tms9918.h"

#include <string.h>

enum {
    CLOCK_HZ = 7372800,
    FRAME_TSTATES = CLOCK_HZ / TMS9918_FRAME_RATE,
    IN_TSTATES = 8, /* from when the CPU says that an IN began, until it reads */
    ROM_SIZE = 0x4000
};
enum {
    EVENT_LINK,
    EVENT_FRAME,
    EVENT_ROM_OFF
};

/* Ports are decoded in blocks of sixteen. */
enum {
    PORTS_CARD_OR_VDP = 0x10,
    PORTS_PSG = 0x20,
    PORTS_PAGING = 0x30,
    PORTS_JOYSTICKS = 0x40,
    PORTS_RTC = 0x50,
    PORTS_SIO = 0x80,
    PORT_BLOCK = 0xF0,
    OPEN_BUS = 0xFF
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
    bool nmi_level;
    uint64_t sound_frames; /* rendered so far */
    struct asmdc asmdc;
    struct ata ata;
    struct bq4845 rtc;
    struct ay8912 psg;
    struct tms9918 vdp;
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

/* Picture and sound */

static void update_nmi(struct dastaz80 *board)
{
    bool level = tms9918_interrupt(&board->vdp);
    if (level && !board->nmi_level)
        z80_nmi(&board->base.machine.cpu);
    board->nmi_level = level;
}

static void catch_up_sound(struct dastaz80 *board)
{
    const struct machine_host *host = &board->base.machine.host;
    if (!host->play)
        return;
    enum {
        CHUNK = 256
    };
    int16_t stereo[2 * CHUNK];
    uint64_t wanted =
        board->base.machine.cpu.tstates * (AY8912_SAMPLE_RATE / 100) / (CLOCK_HZ / 100);
    while (board->sound_frames < wanted) {
        size_t frames = wanted - board->sound_frames < CHUNK ? wanted - board->sound_frames : CHUNK;
        ay8912_render(&board->psg, stereo, frames);
        host->play(host->context, stereo, frames);
        board->sound_frames += frames;
    }
}

static void end_frame(struct dastaz80 *board, uint64_t due)
{
    tms9918_end_frame(&board->vdp);
    update_nmi(board);
    catch_up_sound(board);
    machine_schedule(&board->base.machine, EVENT_FRAME, due + FRAME_TSTATES);
}

static const struct tms9918 *video(const struct machine *machine)
{
    return &((const struct dastaz80 *)machine)->vdp;
}

/*
 * A frame that ends while IN is under way is seen by that IN, ahead of the NMI handler. dzOS
 * 2023.01.20 polls for a flag that its own handler clears, and only ever finds it this way.
 */
static uint8_t read_vdp_status(struct dastaz80 *board)
{
    uint64_t due = board->base.machine.due[EVENT_FRAME];
    if (due <= board->base.machine.cpu.tstates + IN_TSTATES)
        end_frame(board, due);
    uint8_t status = tms9918_read_status(&board->vdp);
    update_nmi(board);
    return status;
}

static uint8_t read_multimedia(struct dastaz80 *board, uint16_t port)
{
    switch (port & PORT_BLOCK) {
    case PORTS_CARD_OR_VDP:
        return port % 2 ? read_vdp_status(board) : tms9918_read_data(&board->vdp);
    case PORTS_PSG:
        return ay8912_read(&board->psg);
    case PORTS_JOYSTICKS:
        return board->base.machine.joysticks[port % 2];
    default:
        return OPEN_BUS;
    }
}

static void write_multimedia(struct dastaz80 *board, uint16_t port, uint8_t value)
{
    switch (port & (PORT_BLOCK | 1)) {
    case PORTS_CARD_OR_VDP:
        tms9918_write_data(&board->vdp, value);
        break;
    case PORTS_CARD_OR_VDP + 1:
        tms9918_write_control(&board->vdp, value);
        update_nmi(board);
        break;
    case PORTS_PSG:
        ay8912_select(&board->psg, value);
        break;
    case PORTS_PSG + 1:
        catch_up_sound(board);
        ay8912_write(&board->psg, value);
        break;
    default:
        break;
    }
}

/* The bus */

static uint8_t in(void *context, uint16_t port)
{
    struct dastaz80 *board = context;
    unsigned block = port & PORT_BLOCK;
    if (block == PORTS_SIO)
        return sio_wiring_in(&board->base, port);
    if (block == PORTS_CARD_OR_VDP && board->model.compact_flash) {
        if (board->ata.sectors_left)
            machine_busy_until(&board->base.machine, board->base.machine.cpu.tstates);
        return ata_read(&board->ata, &board->base.machine.drives, port);
    }
    if (block == PORTS_RTC && board->model.bq4845)
        return bq4845_read(&board->rtc, port, machine_now(&board->base.machine));
    return board->model.multimedia ? read_multimedia(board, port) : OPEN_BUS;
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
    } else if (block == PORTS_CARD_OR_VDP && board->model.compact_flash) {
        ata_write(&board->ata, &board->base.machine.drives, port, value);
    } else if (block == PORTS_RTC && board->model.bq4845) {
        bq4845_write(&board->rtc, port, value, machine_now(&board->base.machine));
    } else if (board->model.multimedia) {
        write_multimedia(board, port, value);
    }
}

static void event(struct machine *machine, unsigned number, uint64_t due)
{
    if (number == EVENT_LINK)
        receive_from_link(board_of(machine), due);
    else if (number == EVENT_FRAME)
        end_frame(board_of(machine), due);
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
     * pages, so such a ROM runs from RAM, where a stray write could change it.
     */
    board->rom_in_ram = board->model.compact_flash && size == ROM_SIZE / 2;
    if (board->rom_in_ram)
        memcpy(board->ram, rom, size);
    board->asmdc.one_image = board->model.one_image;
    bq4845_init(&board->rtc);
}

static void reset(struct machine *machine)
{
    struct dastaz80 *board = board_of(machine);
    board->rom_off = board->started = board->nmi_level = false;
    sio_reset(&board->base.sio);
    asmdc_reset(&board->asmdc);
    ata_reset(&board->ata);
    ay8912_reset(&board->psg);
    tms9918_reset(&board->vdp);
    if (board->model.multimedia)
        machine_schedule(machine, EVENT_FRAME, machine->cpu.tstates + FRAME_TSTATES);
    if (machine->host.link_receive)
        machine_schedule(machine, EVENT_LINK, machine->cpu.tstates + SIO_BYTE_TSTATES);
}

#define DASTAZ80                                                                                \
    .size = sizeof(struct dastaz80), .rom_size = ROM_SIZE, .clock_hz = CLOCK_HZ,                \
    .runs_dzos = true, .key_port = PORTS_SIO, .power_on = power_on, .reset = reset, .map = map, \
    .bus = {NULL, in, out, sio_wiring_acknowledge, sio_wiring_reti}, .event = event,            \
    .press = sio_wiring_press

#define MULTIMEDIA                                                                          \
    .max_images = DRIVE_UNITS - 1, .has_floppy = true, .has_link = true, .has_sound = true, \
    .video = video

#define DZOS_RELEASES "the releases folder of github.com/dasta400/dzOS"

const struct board mark1_board = {
    .name = "mark1",
    .description = "dastaZ80 Mark I, with CompactFlash",
    .rom_source = DZOS_RELEASES,
    .model = &(const struct model){.compact_flash = true},
    .free_ram = 0x4420,
    .max_images = 1,
    DASTAZ80,
};

const struct board mark1_sd_board = {
    .name = "mark1-sd",
    .description = "dastaZ80 Mark I, with the first ASMDC",
    .rom_source = DZOS_RELEASES,
    .model = &(const struct model){.one_image = true},
    .free_ram = 0x4420,
    .max_images = 1,
    .has_link = true,
    DASTAZ80,
};

const struct board mark2_board = {
    .name = "mark2",
    .description = "dastaZ80 Mark II",
    .rom_source = DZOS_RELEASES,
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
