/* The sound chip, measured at its output. Expected values come from the data sheet's formulas. */
#include "emu/chips/ay8912.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/harness/unit.h"

enum {
    LEFT,
    RIGHT
};
enum {
    NOISE = 6,
    MIXER = 7,
    VOLUME = 8,
    ENVELOPE = 11,
    SHAPE = 13,
    PORT = 14
};
enum {
    ALL_OFF = 0x3F,
    USE_ENVELOPE = 0x10,
    SECOND = AY8912_SAMPLE_RATE,
    FULL = 16383
};

static struct ay8912 psg;
static int16_t sound[SECOND * 2];

static void set(int number, int value)
{
    ay8912_select(&psg, (uint8_t)number);
    ay8912_write(&psg, (uint8_t)value);
}

static void set_pair(int number, int value)
{
    set(number, value);
    set(number + 1, value >> 8);
}

static void start_tone(int channel, int period, int volume)
{
    ay8912_reset(&psg);
    set_pair(2 * channel, period);
    set(MIXER, ALL_OFF ^ (1 << channel));
    set(VOLUME + channel, volume);
}

/* Lets the output settle about zero, then records a second. */
static void record(void)
{
    ay8912_render(&psg, sound, SECOND / 4);
    ay8912_render(&psg, sound, SECOND);
}

static int rising_edges(int side)
{
    int edges = 0;

    for (int i = 1; i < SECOND; i++)
        edges += sound[2 * (i - 1) + side] <= 0 && sound[2 * i + side] > 0;
    return edges;
}

/* A square wave's height, as the largest change across two samples, which an edge may span. */
static int height(int side, int from, int to)
{
    int largest = 0;

    for (int i = from + 2; i < to; i++) {
        int change = abs(sound[2 * i + side] - sound[2 * (i - 2) + side]);
        largest = change > largest ? change : largest;
    }
    return largest;
}

static bool is_near(int measured, double wanted)
{
    return fabs(measured - wanted) <= 20 + wanted * 0.02;
}

/* Against the levels measured on a real chip, as fractions of the loudest. */
static bool is_volume(int measured, int volume)
{
    static const double levels[] = {0,      0.0100, 0.0145, 0.0211, 0.0307, 0.0455, 0.0645, 0.1074,
                                    0.1266, 0.2050, 0.2922, 0.3728, 0.4925, 0.6353, 0.8056, 1};

    return is_near(measured, FULL * levels[volume]);
}

static void registers_keep_only_their_bits(void)
{
    static const uint8_t bits[] = {255, 15, 255, 15, 255, 15, 31, 255, 31, 31, 31, 255, 255, 15};

    ay8912_reset(&psg);
    for (int i = 0; i < (int)COUNT_OF(bits); i++) {
        set(i, 0xFF);
        CHECK(ay8912_read(&psg) == bits[i], "register %d", i);
    }
    set(PORT, 0x5A);
    CU_ASSERT_EQUAL(ay8912_read(&psg), 0x5A);
    set(MIXER, 0);
    ay8912_select(&psg, PORT);
    CU_ASSERT_EQUAL(ay8912_read(&psg), 0xFF);
}

static void a_high_address_deselects_the_chip(void)
{
    ay8912_reset(&psg);
    set(0x13, 0x0A);
    CU_ASSERT_EQUAL(ay8912_read(&psg), 0xFF);
    ay8912_select(&psg, 3);
    CU_ASSERT_EQUAL(ay8912_read(&psg), 0);
}

static void tones_are_the_clock_over_16_periods(void)
{
    static const int periods[] = {12, 100, 262, 511, 4095};

    for (int channel = 0; channel < 3; channel++) {
        for (size_t i = 0; i < COUNT_OF(periods); i++) {
            start_tone(channel, periods[i], 15);
            record();
            int hertz = rising_edges(channel == 1 ? LEFT : RIGHT);
            CHECK(fabs(hertz - 1843200.0 / 16 / periods[i]) <= 1, "%d: %d Hz", periods[i], hertz);
        }
    }
}

static void b_is_left_a_is_right_c_is_both(void)
{
    static const double shares[3][2] = {{0, 1}, {1, 0}, {1 / 2.2, 1 / 2.2}};

    for (int channel = 0; channel < 3; channel++) {
        start_tone(channel, 100, 15);
        record();
        for (int side = LEFT; side <= RIGHT; side++)
            CHECK(is_near(height(side, 0, SECOND), FULL * shares[channel][side]), "%d", channel);
    }
}

static void two_channels_add_without_clipping(void)
{
    start_tone(0, 4095, 15);
    set_pair(4, 4095);
    set(VOLUME + 2, 15);
    set(MIXER, ALL_OFF ^ 5);
    ay8912_render(&psg, sound, SECOND);
    CHECK(is_near(height(RIGHT, 0, SECOND), FULL * (1 + 1 / 2.2)), "%d", height(RIGHT, 0, SECOND));
}

static void volumes_are_the_measured_levels(void)
{
    for (int volume = 0; volume < 16; volume++) {
        start_tone(0, 100, volume);
        record();
        CHECK(is_volume(height(RIGHT, 0, SECOND), volume), "volume %d", volume);
    }
}

static void a_channel_with_no_source_is_a_steady_level(void)
{
    start_tone(0, 100, 15);
    set(MIXER, ALL_OFF);
    ay8912_render(&psg, sound, 1);
    CU_ASSERT_EQUAL(sound[RIGHT], FULL);
    record();
    CU_ASSERT_EQUAL(sound[RIGHT], 0);
    CU_ASSERT_EQUAL(height(RIGHT, 0, SECOND), 0);
}

/* Random bits rise at one step in four. */
static void noise_steps_at_the_clock_over_16_periods(void)
{
    for (int period = 8; period < 32; period += 23) {
        start_tone(0, 100, 15);
        set(MIXER, ALL_OFF ^ 0x08);
        set(NOISE, period);
        record();
        double ratio = rising_edges(RIGHT) / (1843200.0 / 16 / period / 4);
        CHECK(fabs(ratio - 1) < 0.08, "period %d: %f", period, ratio);
    }
}

static void tone_gates_noise(void)
{
    start_tone(0, 2400, 15); /* low for 500 samples, then high for 500 */
    set(MIXER, ALL_OFF ^ 0x09);
    set(NOISE, 8);
    record();
    CU_ASSERT(is_volume(height(RIGHT, 10, 490), 0));
    CU_ASSERT(is_volume(height(RIGHT, 510, 990), 15));
}

static int ramp_volume(char ramp, int step)
{
    if (ramp == '/' || ramp == '\\')
        return ramp == '/' ? step : 15 - step;
    return ramp == '-' ? 15 : 0;
}

static void every_envelope_shape(void)
{
    static const char *const shapes[16] = {
        "\\____",     "\\____", "\\____",   "\\____", "/____", "/____", "/____",   "/____",
        "\\\\\\\\\\", "\\____", "\\/\\/\\", "\\----", "/////", "/----", "/\\/\\/", "/____",
    };
    /* A ramp lasts 256 * 960 clocks, which is 16 steps of 400 samples. */
    enum {
        PERIOD = 960,
        STEP = 400
    };

    start_tone(0, 24, USE_ENVELOPE);
    set_pair(ENVELOPE, PERIOD);
    for (int shape = 0; shape < 16; shape++) {
        set(SHAPE, shape); /* which must also start the envelope again */
        ay8912_render(&psg, sound, 5 * 16 * STEP + 123);
        for (int step = 0; step < 5 * 16; step++) {
            int measured = height(RIGHT, step * STEP + 10, (step + 1) * STEP - 10);
            CHECK(is_volume(measured, ramp_volume(shapes[shape][step / 16], step % 16)),
                  "shape %d, step %d: %d", shape, step, measured);
        }
    }
}

static void rendering_in_pieces_changes_nothing(void)
{
    int16_t piece[2 * 7];

    start_tone(2, 37, USE_ENVELOPE);
    set(MIXER, 0);
    set(SHAPE, 14);
    struct ay8912 copy = psg;
    ay8912_render(&psg, sound, 7000);
    for (int i = 0; i < 1000; i++) {
        ay8912_render(&copy, piece, 7);
        REQUIRE(memcmp(piece, &sound[2 * 7 * i], sizeof piece) == 0);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(registers_keep_only_their_bits),
        UNIT_TEST(a_high_address_deselects_the_chip),
        UNIT_TEST(tones_are_the_clock_over_16_periods),
        UNIT_TEST(b_is_left_a_is_right_c_is_both),
        UNIT_TEST(two_channels_add_without_clipping),
        UNIT_TEST(volumes_are_the_measured_levels),
        UNIT_TEST(a_channel_with_no_source_is_a_steady_level),
        UNIT_TEST(noise_steps_at_the_clock_over_16_periods),
        UNIT_TEST(tone_gates_noise),
        UNIT_TEST(every_envelope_shape),
        UNIT_TEST(rendering_in_pieces_changes_nothing),
    };

    return unit_run(tests, COUNT_OF(tests));
}
