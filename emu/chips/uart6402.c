#include "emu/chips/uart6402.h"

enum {
    DATA_READY = 0x01,
    OVERRUN = 0x02,
    BUFFER_EMPTY = 0x10,
    ALL_SENT = 0x20
};

void uart6402_reset(struct uart6402 *uart, uint32_t byte_time)
{
    *uart = (struct uart6402){.byte_time = byte_time};
}

/* The buffer is free as soon as its byte starts to be shifted out. */
static bool buffer_empty(const struct uart6402 *uart, uint64_t now)
{
    return now + uart->byte_time >= uart->sent_at;
}

uint8_t uart6402_status(const struct uart6402 *uart, uint64_t now)
{
    return (uart->data_ready ? DATA_READY : 0) | (uart->overrun ? OVERRUN : 0) |
           (buffer_empty(uart, now) ? BUFFER_EMPTY : 0) | (now >= uart->sent_at ? ALL_SENT : 0);
}

uint8_t uart6402_read(struct uart6402 *uart)
{
    uart->data_ready = false;
    return uart->received;
}

void uart6402_send(struct uart6402 *uart, uint64_t now)
{
    if (buffer_empty(uart, now))
        uart->sent_at = (uart->sent_at > now ? uart->sent_at : now) + uart->byte_time;
}

void uart6402_receive(struct uart6402 *uart, uint8_t byte)
{
    uart->overrun = uart->data_ready;
    uart->data_ready = true;
    uart->received = byte;
}
