#include "emu/chips/sio.h"
#include "tests/harness/unit.h"

static void set_register(struct sio *sio, unsigned channel, uint8_t number, uint8_t value)
{
    sio_write_control(sio, channel, number);
    sio_write_control(sio, channel, value);
}

static uint8_t get_register(struct sio *sio, unsigned channel, uint8_t number, uint64_t now)
{
    sio_write_control(sio, channel, number);
    return sio_read_control(sio, channel, now);
}

/* As dzOS sets it up. */
static struct sio programmed(void)
{
    struct sio sio;
    sio_reset(&sio);
    for (unsigned channel = SIO_A; channel <= SIO_B; channel++) {
        set_register(&sio, channel, 1, 0x1C);
        set_register(&sio, channel, 3, 0xC1);
    }
    set_register(&sio, SIO_B, 2, 0x90);
    return sio;
}

static void the_fifo_holds_three_and_then_overruns(void)
{
    struct sio sio = programmed();
    for (uint8_t byte = 1; byte <= 4; byte++)
        sio_receive(&sio, SIO_A, byte);
    CU_ASSERT(get_register(&sio, SIO_A, 0, 0) & 0x01);
    CU_ASSERT_EQUAL(sio_read_data(&sio, SIO_A), 1);
    CU_ASSERT_FALSE(get_register(&sio, SIO_A, 1, 0) &
                    0x20); /* it goes with the byte that overran */
    CU_ASSERT_EQUAL(sio_read_data(&sio, SIO_A), 2);
    CU_ASSERT(get_register(&sio, SIO_A, 1, 0) & 0x20);
    CU_ASSERT_EQUAL(sio_read_data(&sio, SIO_A), 4);
    CU_ASSERT(get_register(&sio, SIO_A, 1, 0) & 0x20);
    sio_write_control(&sio, SIO_A, 0x30);
    CU_ASSERT(!(get_register(&sio, SIO_A, 0, 0) & 0x01) &&
              !(get_register(&sio, SIO_A, 1, 0) & 0x20));
}

static void channel_a_interrupts_b_but_not_the_reverse(void)
{
    struct sio sio = programmed();
    CU_ASSERT(!sio.interrupt && get_register(&sio, SIO_B, 2, 0) == 0x96);
    sio_receive(&sio, SIO_B, 'b');
    CU_ASSERT(sio.interrupt && sio_acknowledge(&sio) == 0x94 && !sio.interrupt);
    sio_receive(&sio, SIO_A, 'a');
    CU_ASSERT(sio.interrupt && sio_acknowledge(&sio) == 0x9C && !sio.interrupt);
    sio_read_data(&sio, SIO_A);
    sio_reti(&sio);
    CU_ASSERT_FALSE(sio.interrupt);
    sio_write_control(&sio, SIO_A, 0x38); /* as RETI */
    CU_ASSERT(sio.interrupt);             /* B's byte was never read */
}

static void a_reset_channel_hears_nothing(void)
{
    struct sio sio = programmed();
    sio_write_control(&sio, SIO_B, 0x18);
    sio_receive(&sio, SIO_B, 'b');
    CU_ASSERT(!sio.interrupt && !(get_register(&sio, SIO_B, 0, 0) & 0x01));
    CU_ASSERT_EQUAL(get_register(&sio, SIO_B, 2, 0), 0x90);
}

static void a_byte_takes_640_tstates_behind_one_buffer(void)
{
    struct sio sio = programmed();
    CU_ASSERT(sio_send(&sio, SIO_A, 1000) == 1640 && get_register(&sio, SIO_A, 0, 1010) & 0x04);
    CU_ASSERT(sio_send(&sio, SIO_A, 1020) == 2280 && !(get_register(&sio, SIO_A, 0, 1639) & 0x04));
    CU_ASSERT(get_register(&sio, SIO_A, 0, 1640) & 0x04);
    CU_ASSERT(!(get_register(&sio, SIO_A, 1, 2279) & 0x01) &&
              get_register(&sio, SIO_A, 1, 2280) & 0x01);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(the_fifo_holds_three_and_then_overruns),
        UNIT_TEST(channel_a_interrupts_b_but_not_the_reverse),
        UNIT_TEST(a_reset_channel_hears_nothing),
        UNIT_TEST(a_byte_takes_640_tstates_behind_one_buffer),
    };
    return unit_run(tests, COUNT_OF(tests));
}
