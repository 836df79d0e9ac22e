/* The DS1302, through its pins. */
#include "emu/chips/ds1302.h"

#include <stdio.h>
#include <string.h>

#include "tests/harness/unit.h"

static struct ds1302 rtc;
static int64_t now;

static void start(void)
{
    ds1302_init(&rtc);
    now = 1699557822; /* Thursday 2023-11-09 19:23:42 */
}

static void pins(bool enable, bool clock, bool data)
{
    ds1302_drive(&rtc, (struct ds1302_pins){enable, clock, data}, now);
}

/* One transfer: a command, and any data for it. */
#define SEND(...) send((const uint8_t[]){__VA_ARGS__}, sizeof(uint8_t[]){__VA_ARGS__})
static void send(const uint8_t *bytes, size_t count)
{
    pins(false, false, false);
    for (size_t i = 0; i < 8 * count; i++) {
        pins(true, false, bytes[i / 8] >> i % 8 & 1);
        pins(true, true, bytes[i / 8] >> i % 8 & 1);
    }
}

/* Demands the reply to a command, in hex. */
#define READS(command, expected) check_reply(command, expected, __LINE__)
static void check_reply(uint8_t command, const char *expected, unsigned line)
{
    char got[80] = "";

    SEND(command);
    for (size_t i = 0; i < strlen(expected); i += 2) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++) {
            pins(true, false, true);
            byte |= (unsigned)ds1302_output(&rtc) << bit;
            pins(true, true, true);
        }
        snprintf(&got[i], 3, "%02X", (uint8_t)byte);
    }
    unit_check(strcmp(got, expected) == 0, __FILE__, line, "%s, not %s", got, expected);
}

static void a_burst_sets_the_time_which_then_runs(void)
{
    start();
    READS(0xBF, "4223190911052300");
    SEND(0xBE, 0x59, 0x59, 0x23, 0x28, 0x02, 0x07, 0x24); /* one byte short */
    READS(0xBF, "4223190911052300");
    SEND(0xBE, 0x59, 0x59, 0x23, 0x28, 0x02, 0x07, 0x24, 0);
    now++;
    READS(0xBF, "0000002902012400");
}

static void twelve_hour_mode(void)
{
    start();
    SEND(0x84, 0x80 | 0x11);
    READS(0x85, "91");
    now += 3600;
    READS(0x85, "B2");
    now += 3600;
    READS(0x85, "A1");
}

static void the_clock_can_be_halted(void)
{
    start();
    SEND(0x80, 0x80 | 0x10);
    now += 100;
    READS(0xBF, "9023");
    SEND(0x80, 0x10);
    now += 5;
    READS(0xBF, "1523");
}

static void nvram_by_byte_and_burst(void)
{
    uint8_t burst[1 + 40] = {0xFE};

    start();
    for (size_t i = 1; i < sizeof burst; i++)
        burst[i] = (uint8_t)i;
    send(burst, sizeof burst);
    SEND(0xC2, 0xAA, 0xBB);
    READS(0xFF, "01AA0304");
    READS(0xFD, "1F");
}

static void protected_and_invalid_writes_are_ignored(void)
{
    start();
    SEND(0x40, 0x11);
    SEND(0x8E, 0xFF);
    SEND(0xC0, 0x22);
    SEND(0x82, 0x00);
    SEND(0x90, 0xA5);
    READS(0x8F, "80");
    READS(0xC1, "00");
    READS(0x83, "23");
    READS(0x91, "5C");
    SEND(0x8E, 0);
    SEND(0x90, 0xA5);
    READS(0x91, "A5");
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_burst_sets_the_time_which_then_runs),
        UNIT_TEST(twelve_hour_mode),
        UNIT_TEST(the_clock_can_be_halted),
        UNIT_TEST(nvram_by_byte_and_burst),
        UNIT_TEST(protected_and_invalid_writes_are_ignored),
    };

    return unit_run(tests, COUNT_OF(tests));
}
