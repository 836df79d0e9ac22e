/*
 * General Instrument AY-3-8912 sound generator, clocked and wired as on the dastaZ80: channel B is
 * on the left, A on the right, and C on both at 0.45 of their level.
 *
 * The generators advance only in ay8912_render, and nothing a program can read depends on them, so
 * a host that wants no sound never calls it.
 *
 * Left out: the way in which channels load each other through the mixing resistors, and any device
 * on the I/O port.
 */
#ifndef EMU_CHIPS_AY8912_H
#define EMU_CHIPS_AY8912_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    AY8912_CLOCK = 1843200,
    AY8912_SAMPLE_RATE = 48000,
    AY8912_CHANNELS = 3,
    AY8912_REGISTERS = 16,
};

/* Holds no pointers, so it may be copied. */
struct ay8912 {
    uint8_t registers[AY8912_REGISTERS];
    uint8_t selected;
    uint8_t tones; /* a bit a channel: its square wave is high */
    uint32_t tone_count[AY8912_CHANNELS];
    uint32_t noise_count;
    uint32_t noise; /* 17-bit shift register */
    uint32_t envelope_count;
    uint8_t envelope_step; /* 0-15 in the first ramp, then 16-47 in the two that may repeat */
    int32_t tick_left;     /* of the generators' present state, not yet rendered */
    int32_t bias[2];       /* each side's running mean, which the output leaves out */
};

/* Clears every register, as the reset pin does. The chip is then silent. */
void ay8912_reset(struct ay8912 *psg);

/* Latches a register number. One above 15 deselects the chip: writes are lost, reads give 0xFF. */
void ay8912_select(struct ay8912 *psg, uint8_t number);

/* Write and read the selected register. Bits that a register lacks read as 0. */
void ay8912_write(struct ay8912 *psg, uint8_t value);
uint8_t ay8912_read(const struct ay8912 *psg);

/* Produces the next `frames` pairs of samples, left then right, at AY8912_SAMPLE_RATE. */
void ay8912_render(struct ay8912 *psg, int16_t *stereo, size_t frames);

#endif
