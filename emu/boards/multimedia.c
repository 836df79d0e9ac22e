#include "emu/boards/multimedia.h"

/* Only these bits of a port's number are decoded. */
enum {
    PORT_BITS = 0xF1,
    PORT_VDP_DATA = 0x10,
    PORT_VDP_CONTROL = 0x11,
    PORT_PSG_SELECT = 0x20, /* also where its registers are read */
    PORT_PSG_WRITE = 0x21,
    PORT_JOYSTICK_1 = 0x40,
    PORT_JOYSTICK_2 = 0x41
};

enum {
    IN_TSTATES = 8, /* from when the CPU says that an IN began, until it reads */
    SOUND_CHUNK = 256,
    NANOSECONDS = 1000000000
};

/* Sound */

static void catch_up_sound(struct multimedia *media, const struct machine *machine)
{
    const struct machine_host *host = &machine->host;
    if (!host->play)
        return;
    int16_t stereo[2 * SOUND_CHUNK];
    uint64_t wanted = machine->cpu.tstates * (AY8912_SAMPLE_RATE / 100) / (machine->clock_hz / 100);
    while (media->sound_frames < wanted) {
        uint64_t left = wanted - media->sound_frames;
        size_t frames = left < SOUND_CHUNK ? left : SOUND_CHUNK;
        ay8912_render(&media->psg, stereo, frames);
        host->play(host->context, stereo, frames);
        media->sound_frames += frames;
    }
}

/* Picture */

static void update_nmi(struct multimedia *media, struct machine *machine)
{
    bool level = tms9918_interrupt(&media->vdp);
    if (level && !media->nmi_level)
        z80_nmi(&machine->cpu);
    media->nmi_level = level;
}

void multimedia_end_frame(struct multimedia *media, struct machine *machine, uint64_t due)
{
    tms9918_end_frame(&media->vdp, machine->host.picture);
    update_nmi(media, machine);
    catch_up_sound(media, machine);
    machine_schedule(machine, BOARD_EVENT_FRAME, due + MULTIMEDIA_FRAME_TSTATES);
}

/* The picture is the last 192 lines before the frame's event. */
static void move_beam(struct multimedia *media, const struct machine *machine, uint64_t time)
{
    uint64_t due = machine->due[BOARD_EVENT_FRAME];
    uint64_t left = due > time ? due - time - 1 : 0;
    uint64_t lines_to_come = left * TMS9918_FRAME_LINES / MULTIMEDIA_FRAME_TSTATES;
    if (lines_to_come < TMS9918_HEIGHT)
        tms9918_move_beam(&media->vdp, TMS9918_HEIGHT - (unsigned)lines_to_come,
                          machine->host.picture);
}

/* The real chip loses or repeats a byte if it has not yet finished the access before. */
static void check_vram_access(struct multimedia *media, const struct machine *machine)
{
    if (!machine->observer.misuse)
        return;
    uint64_t now = machine->cpu.tstates, ns = tms9918_access_ns(&media->vdp);
    if (now < media->vram_free_at)
        machine_report_misuse(machine, MISUSE_VIDEO_TOO_FAST, PORT_VDP_DATA);
    media->vram_free_at = now + ns * machine->clock_hz / NANOSECONDS + 1;
}

static void before_vram_access(struct multimedia *media, const struct machine *machine)
{
    move_beam(media, machine, machine->cpu.tstates);
    check_vram_access(media, machine);
}

/*
 * A frame that ends while IN is under way is seen by that IN, ahead of the NMI handler. dzOS
 * 2023.01.20 polls for a flag that its own handler clears, and only ever finds it this way.
 */
static uint8_t read_vdp_status(struct multimedia *media, struct machine *machine)
{
    uint64_t time = machine->cpu.tstates + IN_TSTATES, due = machine->due[BOARD_EVENT_FRAME];
    if (due <= time)
        multimedia_end_frame(media, machine, due);
    move_beam(media, machine, time);
    uint8_t status = tms9918_read_status(&media->vdp);
    update_nmi(media, machine);
    return status;
}

static void write_vdp_control(struct multimedia *media, struct machine *machine, uint8_t value)
{
    move_beam(media, machine, machine->cpu.tstates);
    if (tms9918_starts_read(&media->vdp, value))
        check_vram_access(media, machine);
    tms9918_write_control(&media->vdp, value);
    update_nmi(media, machine);
}

/* The bus */

uint8_t multimedia_in(struct multimedia *media, struct machine *machine, uint16_t port)
{
    switch (port & PORT_BITS) {
    case PORT_VDP_DATA:
        before_vram_access(media, machine);
        return tms9918_read_data(&media->vdp);
    case PORT_VDP_CONTROL:
        return read_vdp_status(media, machine);
    case PORT_PSG_SELECT:
        if (media->psg.selected >= AY8912_REGISTERS)
            return board_undriven_port(machine, port);
        return ay8912_read(&media->psg);
    case PORT_JOYSTICK_1:
    case PORT_JOYSTICK_2:
        return machine->joysticks[port % 2];
    default:
        return board_undriven_port(machine, port);
    }
}

void multimedia_out(struct multimedia *media, struct machine *machine, uint16_t port, uint8_t value)
{
    switch (port & PORT_BITS) {
    case PORT_VDP_DATA:
        before_vram_access(media, machine);
        tms9918_write_data(&media->vdp, value);
        break;
    case PORT_VDP_CONTROL:
        write_vdp_control(media, machine, value);
        break;
    case PORT_PSG_SELECT:
        ay8912_select(&media->psg, value);
        break;
    case PORT_PSG_WRITE:
        catch_up_sound(media, machine);
        ay8912_write(&media->psg, value);
        break;
    default:
        break;
    }
}

void multimedia_reset(struct multimedia *media, struct machine *machine)
{
    media->nmi_level = false;
    ay8912_reset(&media->psg);
    tms9918_reset(&media->vdp);
    machine_schedule(machine, BOARD_EVENT_FRAME, machine->cpu.tstates + MULTIMEDIA_FRAME_TSTATES);
}
