/* An SIO/2 as the only source of /INT, on four ports, with the console on channel A. */
#ifndef EMU_BOARDS_SIO_WIRING_H
#define EMU_BOARDS_SIO_WIRING_H

#include "emu/board.h"
#include "emu/chips/sio.h"

/* How the struct of a board that is wired this way starts. */
struct sio_machine {
    struct machine machine;
    struct sio sio;
};

/* For the board's `bus` and `press`. */
uint8_t sio_wiring_acknowledge(void *context);
void sio_wiring_reti(void *context);
void sio_wiring_press(struct machine *machine, uint8_t key);

/* The rest is inline, because every byte from a disk passes through it. */

static inline unsigned sio_port_channel(unsigned port)
{
    return port / 2 % SIO_CHANNELS;
}

static inline bool sio_port_is_data(unsigned port)
{
    return port % 2;
}

static inline void sio_wiring_update_int(struct sio_machine *base)
{
    z80_set_int(&base->machine.cpu, base->sio.interrupt);
}

/* A byte arrives on a channel's line. */
static inline void sio_wiring_receive(struct sio_machine *base, unsigned channel, uint8_t byte)
{
    sio_receive(&base->sio, channel, byte);
    sio_wiring_update_int(base);
}

static inline uint8_t sio_wiring_in(struct sio_machine *base, unsigned port)
{
    if (!sio_port_is_data(port))
        return sio_read_control(&base->sio, sio_port_channel(port), base->machine.cpu.tstates);
    uint8_t byte = sio_read_data(&base->sio, sio_port_channel(port));
    sio_wiring_update_int(base);
    return byte;
}

/* Returns true if the byte went out on channel B, whose other end is the board's business. */
static inline bool sio_wiring_out(struct sio_machine *base, unsigned port, uint8_t value)
{
    struct machine *machine = &base->machine;
    unsigned channel = sio_port_channel(port);
    if (!sio_port_is_data(port)) {
        sio_write_control(&base->sio, channel, value);
        sio_wiring_update_int(base);
        return false;
    }
    if (!sio_can_send(&base->sio, channel))
        return false;
    machine_busy_until(machine, sio_send(&base->sio, channel, machine->cpu.tstates));
    if (channel == SIO_A)
        board_print(machine, value);
    return channel == SIO_B;
}

#endif
