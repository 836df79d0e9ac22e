#include "emu/chips/bq4845.h"
#include "tests/harness/unit.h"

enum {
    NOW = 1699557822 /* Thursday 9 November 2023, 19:23:42 */,
    CONTROL = 0xE,
    FLAGS = 0xD
};

static const unsigned fields[] = {0xA, 0x9, 0x6, 0x8, 0x4, 0x2, 0x0}; /* year down to second */

static bool shows(struct bq4845 *rtc, int64_t now, const char *bcd)
{
    bool same = true;
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        same &= bq4845_read(rtc, fields[i], now) == (uint8_t)bcd[i];
    return same;
}

static void it_shows_the_hosts_time_unless_held(void)
{
    struct bq4845 rtc;
    bq4845_init(&rtc, NOW);
    CU_ASSERT(shows(&rtc, NOW, "\x23\x11\x09\x05\x19\x23\x42") &&
              bq4845_read(&rtc, FLAGS, NOW) == 1);
    bq4845_write(&rtc, CONTROL, 0x0E, NOW);
    CU_ASSERT(shows(&rtc, NOW + 18, "\x23\x11\x09\x05\x19\x23\x42"));
    bq4845_write(&rtc, CONTROL, 0x06, NOW + 18);
    CU_ASSERT(shows(&rtc, NOW + 18, "\x23\x11\x09\x05\x19\x24\x00"));
}

static void a_time_that_is_set_runs_on(void)
{
    struct bq4845 rtc;
    bq4845_init(&rtc, NOW);
    bq4845_write(&rtc, CONTROL, 0x0E, NOW);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        bq4845_write(&rtc, fields[i], (uint8_t) "\x24\x02\x29\x07\x23\x59\x59"[i], NOW);
    bq4845_write(&rtc, CONTROL, 0x06, NOW);
    CU_ASSERT(shows(&rtc, NOW + 1, "\x24\x03\x01\x01\x00\x00\x00"));
}

static void set(struct bq4845 *rtc, const char *bcd)
{
    bq4845_init(rtc, NOW);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        bq4845_write(rtc, fields[i], (uint8_t)bcd[i], NOW);
}

static void a_field_stays_as_written_until_a_carry_reaches_it(void)
{
    struct bq4845 rtc;
    set(&rtc, "\x23\x02\x31\x03\x23\x58\x59");
    CU_ASSERT(shows(&rtc, NOW + 1, "\x23\x02\x31\x03\x23\x59\x00"));
    CU_ASSERT(shows(&rtc, NOW + 61, "\x23\x03\x01\x04\x00\x00\x00"));
    set(&rtc, "\x99\x12\x31\x07\x23\x59\x59");
    CU_ASSERT(shows(&rtc, NOW + 1, "\x00\x01\x01\x01\x00\x00\x00"));
}

static void a_clock_that_is_set_keeps_step_with_the_hosts_calendar(void)
{
    struct bq4845 rtc, host;
    set(&rtc, "\x23\x11\x09\x05\x19\x23\x42");
    bq4845_init(&host, NOW);
    for (int64_t now = NOW; now < NOW + 5 * 366 * 86400; now += 1000003)
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            CU_ASSERT_EQUAL(bq4845_read(&rtc, fields[i], now), bq4845_read(&host, fields[i], now));
}

static void an_alarm_between_two_accesses_is_not_missed(void)
{
    struct bq4845 rtc;
    bq4845_init(&rtc, NOW);
    for (unsigned alarm = 1; alarm < 8; alarm += 2)
        bq4845_write(&rtc, alarm, alarm == 3 ? 0x25 : 0xC0, NOW); /* all through 19:25 */
    bq4845_advance(&rtc, 1, NOW + 77);
    CU_ASSERT_EQUAL(bq4845_read(&rtc, FLAGS, NOW + 77), 0x01);
    bq4845_advance(&rtc, 2, NOW + 600);
    CU_ASSERT_EQUAL(bq4845_read(&rtc, FLAGS, NOW + 600), 0x09);
}

static void twelve_hour_mode_flags_the_afternoon(void)
{
    struct bq4845 rtc;
    bq4845_init(&rtc, NOW);
    bq4845_write(&rtc, CONTROL, 0x04, NOW);
    CU_ASSERT_EQUAL(bq4845_read(&rtc, 4, NOW), 0x87);
    bq4845_write(&rtc, 4, 0x12, NOW);
    bq4845_write(&rtc, CONTROL, 0x06, NOW);
    CU_ASSERT_EQUAL(bq4845_read(&rtc, 4, NOW), 0x00);
}

static void the_alarm_interrupts_until_it_is_read(void)
{
    struct bq4845 rtc;
    bq4845_init(&rtc, NOW);
    for (unsigned alarm = 1; alarm < 8; alarm += 2)
        bq4845_write(&rtc, alarm, alarm == 1 ? 0x43 : 0xC0, NOW);
    bq4845_write(&rtc, 0xC, 0x08, NOW);
    bq4845_advance(&rtc, BQ4845_CRYSTAL_HZ, NOW);
    CU_ASSERT_FALSE(bq4845_interrupt(&rtc));
    bq4845_advance(&rtc, 2 * BQ4845_CRYSTAL_HZ, NOW + 1);
    CU_ASSERT(bq4845_interrupt(&rtc) && bq4845_read(&rtc, FLAGS, NOW + 1) == 0x09 &&
              !bq4845_interrupt(&rtc));
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(it_shows_the_hosts_time_unless_held),
        UNIT_TEST(a_time_that_is_set_runs_on),
        UNIT_TEST(a_field_stays_as_written_until_a_carry_reaches_it),
        UNIT_TEST(a_clock_that_is_set_keeps_step_with_the_hosts_calendar),
        UNIT_TEST(an_alarm_between_two_accesses_is_not_missed),
        UNIT_TEST(twelve_hour_mode_flags_the_afternoon),
        UNIT_TEST(the_alarm_interrupts_until_it_is_read),
    };
    return unit_run(tests, COUNT_OF(tests));
}
