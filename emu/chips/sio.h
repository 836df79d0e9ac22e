/*
 * Zilog SIO/2: two asynchronous channels at a fixed 115,200 baud, with receive FIFOs, vectored
 * receive interrupts and their priority.
 *
 * Left out: synchronous modes, other baud rates and word lengths, parity, modem inputs, transmit
 * and status interrupts, and interrupts on the first character only. A byte that is written while
 * the transmitter is off is lost, where the chip would keep it until the transmitter comes on.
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
    uint8_t received;    /* how many are in the FIFO */
    uint8_t overwritten; /* a bit for each of them, set if it took the place of an unread byte */
    bool overrun;        /* such a byte has reached the front; it lasts until an Error Reset */
    bool in_service;
    bool uses_rts;    /* it has been on since the channel was reset */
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

/* True while the guest asks the other end to pause: it has turned RTS on, and then off again. */
bool sio_asks_for_pause(const struct sio *sio, unsigned channel);

/* The start of an interrupt, which gives its vector, and the end. */
uint8_t sio_acknowledge(struct sio *sio);
void sio_reti(struct sio *sio);

#endif
