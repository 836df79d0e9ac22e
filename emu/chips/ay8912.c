#include "emu/chips/ay8912.h"

#include <string.h>

enum {
    REG_TONE = 0, /* two for each channel */
    REG_NOISE = 6,
    REG_MIXER = 7,
    REG_AMPLITUDE = 8, /* one for each channel */
    REG_ENVELOPE = 11, /* two */
    REG_SHAPE = 13,
    REG_PORT = 14,
};

enum {
    CHANNEL_A,
    CHANNEL_B,
    CHANNEL_C
};
enum {
    MIXER_NOISE_SHIFT = 3,
    MIXER_PORT_OUTPUT = 0x40,
    AMPLITUDE_FROM_ENVELOPE = 0x10
};
enum {
    SHAPE_HOLD = 1,
    SHAPE_ALTERNATE = 2,
    SHAPE_ATTACK = 4,
    SHAPE_CONTINUE = 8
};
enum {
    RAMP_STEPS = 16,
    FULL_VOLUME = 15
};

/* The generators tick every 8 clocks. In units of 1/24 of a sample, that is a whole number. */
enum {
    TICK_CLOCKS = 8,
    SAMPLE_LENGTH = 24,
    TICK_LENGTH = 5
};
_Static_assert(AY8912_CLOCK / TICK_CLOCKS * TICK_LENGTH == AY8912_SAMPLE_RATE * SAMPLE_LENGTH,
               "samples and ticks must keep in step");

/* The running mean covers about this many samples, which cuts off below 8 Hz. */
enum {
    BIAS_SAMPLES = 1024
};

/* The resistors that mix the channels, in hundreds of ohms: a side's own, and channel C's. */
enum {
    SIDE_RESISTOR = 10,
    CENTRE_RESISTOR = 22
};

static const uint8_t register_bits[AY8912_REGISTERS] = {
    0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0xFF, 0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F, 0xFF, 0xFF,
};

/* The levels of a real chip, as published with Peter Sovietov's ayumi. Two fit in a sample. */
static const int16_t volume_levels[FULL_VOLUME + 1] = {
    0, 164, 237, 345, 503, 746, 1057, 1759, 2074, 3358, 4787, 6108, 8069, 10409, 13198, 16383,
};

void ay8912_reset(struct ay8912 *psg)
{
    memset(psg, 0, sizeof *psg);
    psg->noise = 1;
}

void ay8912_select(struct ay8912 *psg, uint8_t number)
{
    psg->selected = number;
}

void ay8912_write(struct ay8912 *psg, uint8_t value)
{
    if (psg->selected >= AY8912_REGISTERS)
        return;
    psg->registers[psg->selected] = value & register_bits[psg->selected];
    if (psg->selected == REG_SHAPE) {
        psg->envelope_count = 0;
        psg->envelope_step = 0;
    }
}

uint8_t ay8912_read(const struct ay8912 *psg)
{
    bool pulled_up = psg->selected == REG_PORT && !(psg->registers[REG_MIXER] & MIXER_PORT_OUTPUT);

    return psg->selected >= AY8912_REGISTERS || pulled_up ? 0xFF : psg->registers[psg->selected];
}

/* Counts a tick; true once in `scale` * `period` of them. A period of 0 acts as 1. */
static bool divide(uint32_t *count, uint32_t period, uint32_t scale)
{
    if (++*count < scale * (period ? period : 1))
        return false;
    *count = 0;
    return true;
}

static uint32_t register_pair(const struct ay8912 *psg, int low)
{
    return (uint32_t)psg->registers[low + 1] << 8 | psg->registers[low];
}

static void tick(struct ay8912 *psg)
{
    for (int channel = 0; channel < AY8912_CHANNELS; channel++)
        if (divide(&psg->tone_count[channel], register_pair(psg, REG_TONE + 2 * channel), 1))
            psg->tones ^= (uint8_t)(1 << channel);
    if (divide(&psg->noise_count, psg->registers[REG_NOISE], 2))
        psg->noise = psg->noise >> 1 | ((psg->noise ^ psg->noise >> 3) & 1) << 16;
    if (divide(&psg->envelope_count, register_pair(psg, REG_ENVELOPE), 2) &&
        ++psg->envelope_step == 3 * RAMP_STEPS)
        psg->envelope_step = RAMP_STEPS;
}

static int envelope_volume(const struct ay8912 *psg)
{
    int shape = psg->registers[REG_SHAPE];
    int ramp = psg->envelope_step / RAMP_STEPS;
    int step = psg->envelope_step % RAMP_STEPS;
    bool attack = shape & SHAPE_ATTACK;
    bool alternate = shape & SHAPE_ALTERNATE;

    if (ramp > 0 && !(shape & SHAPE_CONTINUE))
        return 0;
    if (ramp > 0 && (shape & SHAPE_HOLD))
        return attack != alternate ? FULL_VOLUME : 0;
    return attack != (alternate && ramp == 1) ? step : FULL_VOLUME - step;
}

/* A source that the mixer turns off counts as high, so a channel with neither is a steady level. */
static int32_t channel_level(const struct ay8912 *psg, int channel)
{
    int off = psg->registers[REG_MIXER] >> channel;
    int amplitude = psg->registers[REG_AMPLITUDE + channel];
    bool tone = (psg->tones >> channel | off) & 1;
    bool noise = (psg->noise & 1) || (off >> MIXER_NOISE_SHIFT & 1);

    if (!tone || !noise)
        return 0;
    return volume_levels[amplitude & AMPLITUDE_FROM_ENVELOPE ? envelope_volume(psg) : amplitude];
}

/* The chip's output never goes negative; an amplifier's coupling capacitor centres it. */
static int16_t centre(int32_t *bias, int32_t level)
{
    int32_t sample = level - *bias / BIAS_SAMPLES;

    *bias += sample;
    return (int16_t)sample;
}

/* Each sample is the mean of the output over its length, which tames tones too high to hear. */
static void render_frame(struct ay8912 *psg, int16_t *frame)
{
    int32_t left = 0;
    int32_t right = 0;

    for (int32_t wanted = SAMPLE_LENGTH; wanted > 0;) {
        if (psg->tick_left == 0) {
            tick(psg);
            psg->tick_left = TICK_LENGTH;
        }
        int32_t length = wanted < psg->tick_left ? wanted : psg->tick_left;
        int32_t both = channel_level(psg, CHANNEL_C) * SIDE_RESISTOR / CENTRE_RESISTOR;
        left += length * (channel_level(psg, CHANNEL_B) + both);
        right += length * (channel_level(psg, CHANNEL_A) + both);
        psg->tick_left -= length;
        wanted -= length;
    }
    frame[0] = centre(&psg->bias[0], left / SAMPLE_LENGTH);
    frame[1] = centre(&psg->bias[1], right / SAMPLE_LENGTH);
}

void ay8912_render(struct ay8912 *psg, int16_t *stereo, size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        render_frame(psg, &stereo[2 * i]);
}
