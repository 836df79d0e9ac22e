/*
 * Zilog SIO/2: two asynchronous channels at a fixed 115,200 baud, with receive FIFOs, vectored
 * receive interrupts and their priority. Left out: synchronous modes, parity, modem lines, and
 * transmit and status interrupts.
 */
#ifndef EMU_CHIPS_SIO_H
#define EMU_CHIPS_SIO_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SIO_A,
    SIO_B,
    SIO_CHANNELS
};

enum {
    SIO_BYTE_TSTATES = 640, /* ten bits, with the CPU's clock divided by 64 */
    SIO_FIFO_SIZE = 3
};

struct sio_channel {
    uint8_t registers[8]; /* WR0 to WR7 */
    uint8_t selected;
    uint8_t fifo[SIO_FIFO_SIZE];
    uint8_t received; /* how many are in the FIFO */
    bool overrun;
    bool in_service;
    uint64_t sent_at; /* when the last byte written will have left */
};

struct sio {
    struct sio_channel channels[SIO_CHANNELS];
    bool interrupt; /* the level of /INT, which any call below may change */
};

void sio_reset(struct sio *sio);

/* The control port. `now` is in T-states. */
uint8_t sio_read_control(struct sio *sio, unsigned channel, uint64_t now);
void sio_write_control(struct sio *sio, unsigned channel, uint8_t value);

/* The data port. The board passes a sent byte on itself; it arrives at the time returned. */
uint8_t sio_read_data(struct sio *sio, unsigned channel);
bool sio_can_send(const struct sio *sio, unsigned channel); /* its transmitter is on */
uint64_t sio_send(struct sio *sio, unsigned channel, uint64_t now);

/* A byte from the line. It is lost if the receiver is off, and overruns a full FIFO. */
void sio_receive(struct sio *sio, unsigned channel, uint8_t byte);

/* The start of an interrupt, which gives its vector, and the end. */
uint8_t sio_acknowledge(struct sio *sio);
void sio_reti(struct sio *sio);

#endif
