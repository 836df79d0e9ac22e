#include "emu/chips/sio.h"

#include <string.h>

enum {
    COMMAND_CHANNEL_RESET = 3,
    COMMAND_ERROR_RESET = 6,
    COMMAND_RETURN = 7
};
enum {
    WR1_STATUS_IN_VECTOR = 0x04,
    WR1_RECEIVE_INTERRUPTS = 0x18,
    WR3_RECEIVER_ON = 0x01,
    WR5_RTS = 0x02,
    WR5_TRANSMITTER_ON = 0x08
};
enum {
    RR0_RECEIVED = 0x01,
    RR0_PENDING = 0x02,
    RR0_EMPTY = 0x04,
    RR0_DCD = 0x08,
    RR0_CTS = 0x20
};
enum {
    RR1_ALL_SENT = 0x01,
    RR1_OVERRUN = 0x20
};
enum {
    CAUSE_MASK = 0x0E,
    CAUSE_RECEIVED = 0x04,
    CAUSE_SPECIAL_RECEIVE = 0x06, /* also what shows when nothing is pending */
    CAUSE_CHANNEL_A = 0x08
};

void sio_reset(struct sio *sio)
{
    *sio = (struct sio){0};
}

static bool is_pending(const struct sio_channel *line)
{
    return line->received && line->registers[1] & WR1_RECEIVE_INTERRUPTS;
}

/* Channel A outranks B, and a channel in service blocks itself and those below. */
static inline void update_interrupt(struct sio *sio)
{
    const struct sio_channel *a = &sio->channels[SIO_A], *b = &sio->channels[SIO_B];
    sio->interrupt = !a->in_service && (is_pending(a) || (!b->in_service && is_pending(b)));
}

static unsigned cause(const struct sio *sio)
{
    bool on_a = is_pending(&sio->channels[SIO_A]);
    const struct sio_channel *line = &sio->channels[on_a ? SIO_A : SIO_B];
    return (on_a ? CAUSE_CHANNEL_A : 0U) |
           (is_pending(line) && !line->overrun ? CAUSE_RECEIVED : CAUSE_SPECIAL_RECEIVE);
}

static uint8_t vector(const struct sio *sio)
{
    const uint8_t *registers = sio->channels[SIO_B].registers;
    if (!(registers[1] & WR1_STATUS_IN_VECTOR))
        return registers[2];
    return (uint8_t)((registers[2] & ~(unsigned)CAUSE_MASK) | cause(sio));
}

uint8_t sio_read_control(struct sio *sio, unsigned channel, uint64_t now)
{
    struct sio_channel *line = &sio->channels[channel];
    uint8_t selected = line->selected;
    line->selected = 0;
    if (selected == 1)
        return (now >= line->sent_at ? RR1_ALL_SENT : 0) | (line->overrun ? RR1_OVERRUN : 0);
    if (selected == 2 && channel == SIO_B)
        return vector(sio);
    bool pending = channel == SIO_A && (is_pending(line) || is_pending(&sio->channels[SIO_B]));
    bool empty = now + SIO_BYTE_TSTATES >= line->sent_at; /* the last byte is being shifted out */
    return RR0_DCD | RR0_CTS | (line->received ? RR0_RECEIVED : 0) | (pending ? RR0_PENDING : 0) |
           (empty ? RR0_EMPTY : 0);
}

void sio_write_control(struct sio *sio, unsigned channel, uint8_t value)
{
    struct sio_channel *line = &sio->channels[channel];
    if (line->selected) {
        line->registers[line->selected] = value;
        line->uses_rts |= line->selected == 5 && (value & WR5_RTS);
        if (line->selected == 1)
            update_interrupt(sio);
        line->selected = 0;
        return;
    }
    line->selected = value % 8;
    unsigned command = value / 8 % 8U;
    if (command == COMMAND_CHANNEL_RESET) {
        *line = (struct sio_channel){.registers[2] = line->registers[2]};
        update_interrupt(sio);
    } else if (command == COMMAND_ERROR_RESET) {
        line->overrun = false;
    } else if (command == COMMAND_RETURN && channel == SIO_A) {
        sio_reti(sio);
    }
}

uint8_t sio_read_data(struct sio *sio, unsigned channel)
{
    struct sio_channel *line = &sio->channels[channel];
    uint8_t byte = line->fifo[0];
    if (line->received && --line->received) {
        memmove(line->fifo, line->fifo + 1, SIO_FIFO_SIZE - 1);
        line->overwritten >>= 1;
        line->overrun |= line->overwritten & 1;
        line->overwritten &= (uint8_t)~1U;
    }
    update_interrupt(sio);
    return byte;
}

bool sio_can_send(const struct sio *sio, unsigned channel)
{
    return sio->channels[channel].registers[5] & WR5_TRANSMITTER_ON;
}

uint64_t sio_send(struct sio *sio, unsigned channel, uint64_t now)
{
    struct sio_channel *line = &sio->channels[channel];
    if (line->sent_at <= now + SIO_BYTE_TSTATES) /* else it takes the place of the one waiting */
        line->sent_at = (line->sent_at > now ? line->sent_at : now) + SIO_BYTE_TSTATES;
    return line->sent_at;
}

void sio_receive(struct sio *sio, unsigned channel, uint8_t byte)
{
    struct sio_channel *line = &sio->channels[channel];
    if (!(line->registers[3] & WR3_RECEIVER_ON))
        return;
    if (line->received == SIO_FIFO_SIZE)
        line->overwritten |= 1 << (SIO_FIFO_SIZE - 1);
    else
        line->received++;
    line->fifo[line->received - 1] = byte;
    update_interrupt(sio);
}

bool sio_asks_for_pause(const struct sio *sio, unsigned channel)
{
    const struct sio_channel *line = &sio->channels[channel];
    return line->uses_rts && !(line->registers[5] & WR5_RTS);
}

uint8_t sio_acknowledge(struct sio *sio)
{
    sio->channels[is_pending(&sio->channels[SIO_A]) ? SIO_A : SIO_B].in_service = true;
    sio->interrupt = false;
    return vector(sio);
}

void sio_reti(struct sio *sio)
{
    sio->channels[sio->channels[SIO_A].in_service ? SIO_A : SIO_B].in_service = false;
    update_interrupt(sio);
}
