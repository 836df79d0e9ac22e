/*
 * Intersil 6402 UART: one byte each way, with its flags as the Z80 Project Mark 2 wires them to a
 * port. Its jumpers set eight bits with no parity.
 *
 * Left out: other settings of the jumpers, and parity and framing errors.
 */
#ifndef EMU_CHIPS_UART6402_H
#define EMU_CHIPS_UART6402_H

#include <stdbool.h>
#include <stdint.h>

/* Times are in T-states. */
struct uart6402 {
    uint32_t byte_time;
    uint64_t sent_at; /* when the last byte written will have left */
    uint8_t received;
    bool data_ready; /* also the interrupt line */
    bool overrun;
};

void uart6402_reset(struct uart6402 *uart, uint32_t byte_time);

uint8_t uart6402_status(const struct uart6402 *uart, uint64_t now);

/* The data port. The board passes a sent byte on itself. */
uint8_t uart6402_read(struct uart6402 *uart);
void uart6402_send(struct uart6402 *uart, uint64_t now);

/* A byte from the line, which replaces one that was not read in time. */
void uart6402_receive(struct uart6402 *uart, uint8_t byte);

#endif
