/* A recorded exchange with serve's framer, stalled, cut and disturbed at every position. */
#include "tools/serve/framer.h"
#include "tests/harness/unit.h"

#include <string.h>

enum {
    ROOM = 4096,
    FORMAT = 0xA8
};

struct bytes {
    uint8_t data[ROOM];
    size_t length;
};

static struct asmdc asmdc;
static struct framer framer;
static struct bytes recording, was_run;
static size_t starts[ROOM]; /* of the command that holds each byte of the recording */
static unsigned drops;

static void append(struct bytes *bytes, const void *data, size_t count)
{
    REQUIRE(bytes->length + count <= ROOM);
    memcpy(bytes->data + bytes->length, data, count);
    bytes->length += count;
}

static void note_run(void *context, const uint8_t *bytes, size_t count)
{
    append(context, bytes, count);
}

static void note_dropped(void *context, uint8_t code, size_t count)
{
    (void)context, (void)code, (void)count;
    drops++;
}

static void note_ignored(void *context, size_t count)
{
    (void)context, (void)count;
}

static void start(void)
{
    asmdc = (struct asmdc){0};
    framer = (struct framer){&asmdc, &was_run, note_run, note_dropped, .ignored = note_ignored};
    was_run.length = drops = 0;
}

/* What a ROM sends from its start to the end of a save. The data is `filler`, or all commands. */
static void record(int filler)
{
    static const uint8_t tempting[] = {FORMAT, 0xB0, 0xB3, 1, 0, 0, 0xB4, 1, 0xB1, 0xB2, 1, FORMAT};
    recording.length = 0;
    append(&recording, "\xB1\xB0\xB6\x01\xB1\xB2\x01\x01\x00\xB0\xC2", 11);
    append(&recording, "\xB1\xB3\x01\x41\x00", 5);
    for (size_t i = 0; i < DZFS_SECTOR_SIZE; i++)
        append(&recording,
               filler < 0 ? &tempting[i % sizeof tempting] : &(uint8_t){(uint8_t)filler}, 1);
    append(&recording, "\xB0\xB1\xB2\x01\x01\x00\xB0", 7);
    for (size_t at = 0, first = 0; at < recording.length; at++) {
        if (at == first + asmdc_describe(&asmdc, recording.data[first]).length)
            first = at;
        starts[at] = first;
    }
    starts[recording.length] = recording.length;
}

static size_t length_at(size_t position)
{
    return asmdc_describe(&asmdc, recording.data[position]).length;
}

/*
 * Sends part of the recording as a machine does, waiting for each reply that does not come at once.
 */
static void send(size_t from, size_t to)
{
    for (size_t at = from; at < to; at++) {
        size_t before = was_run.length, first = starts[at];
        framer_receive(&framer, recording.data[at]);
        if (starts[at + 1] != first && was_run.length == before &&
            asmdc_describe(&asmdc, recording.data[first]).replies)
            framer_pause(&framer);
    }
}

/* Whether the commands run were the recording's first `kept` bytes, then all from `resumed` on. */
static bool ran(size_t kept, size_t resumed)
{
    size_t rest = recording.length - resumed;
    return was_run.length == kept + rest && memcmp(was_run.data, recording.data, kept) == 0 &&
           memcmp(was_run.data + kept, recording.data + resumed, rest) == 0;
}

static const int fillers[] = {-1, 0, FORMAT, 0xB0, 0xB3};

static void test_a_stall_at_any_byte_loses_at_most_that_write(void)
{
    for (size_t i = 0; i < COUNT_OF(fillers); i++) {
        record(fillers[i]);
        for (size_t at = 0; at < recording.length; at++) {
            for (int long_stall = 0; long_stall < 2; long_stall++) {
                start();
                send(0, at);
                framer_pause(&framer);
                if (long_stall)
                    framer_stall(&framer);
                send(at, recording.length);
                size_t first = starts[at], length = length_at(first);
                bool in_write = at > first && length > DZFS_SECTOR_SIZE;
                /* Its last few bytes could as well be stray ones from a reset. */
                bool lost = in_write && (long_stall || (drops && first + length - at <= 4));
                CHECK(ran(first, lost ? first + length : first), "filler %d, stall %d at %zu",
                      fillers[i], long_stall, at);
                CHECK(asmdc.card_failed == lost && (!lost || drops == 1), "unreported at %zu", at);
            }
        }
    }
}

static void test_a_reset_at_any_byte_is_answered(void)
{
    for (size_t i = 0; i < COUNT_OF(fillers); i++) {
        record(fillers[i]);
        for (size_t at = 0; at < recording.length; at++) {
            for (int variant = 0; variant < 4; variant++) {
                start();
                send(0, at);
                framer_pause(&framer);
                if (variant & 1)
                    framer_stall(&framer);
                /* A stray byte cannot be told from the last byte of a read. */
                if (variant & 2 && length_at(starts[at]) > DZFS_SECTOR_SIZE) {
                    framer_receive(&framer, 0);
                    framer_pause(&framer);
                }
                send(0, recording.length);
                CHECK(ran(starts[at], 0), "filler %d, variant %d, reset at %zu", fillers[i],
                      variant, at);
            }
        }
    }
}

static void test_data_that_stalls_again_and_again_does_no_harm(void)
{
    uint64_t seed = 1;
    record(-1);
    for (int round = 0; round < 500; round++) {
        start();
        size_t first = starts[100], end = first + length_at(first);
        for (size_t at = 0, next; at < end; at = next) {
            next = at ? at + 1 + unit_random(&seed) % 60 : 100;
            send(at, next < end ? next : end);
            framer_pause(&framer);
            framer_stall(&framer);
        }
        bool harmless = true;
        for (size_t at = 0; at < was_run.length;) {
            struct asmdc_command command = asmdc_describe(&asmdc, was_run.data[at]);
            harmless = harmless && !command.harmful;
            at += command.length;
        }
        CHECK(harmless, "round %d", round);
    }
}

static void test_noise_is_ignored_and_the_machine_is_served_after_it(void)
{
    uint64_t seed = 2;
    record(0);
    for (int round = 0; round < 500; round++) {
        start();
        framer_receive(&framer, round % 2 ? FORMAT : 0xFF);
        for (uint32_t left = 1 + unit_random(&seed) % (round % 10 ? 20 : 3000); left; left--)
            framer_receive(&framer, (uint8_t)unit_random(&seed));
        framer_pause(&framer);
        CHECK(!was_run.length || !asmdc_describe(&asmdc, was_run.data[0]).harmful,
              "round %d ran noise", round);
        was_run.length = 0;
        send(0, recording.length);
        CHECK(ran(0, 0), "round %d lost the machine", round);
    }
}

static void test_a_format_is_run_once_the_machine_waits_for_it(void)
{
    start();
    framer_receive(&framer, FORMAT);
    CHECK(was_run.length == 0, "too soon");
    framer_pause(&framer);
    CHECK(was_run.length == 1 && was_run.data[0] == FORMAT, "never");
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_a_stall_at_any_byte_loses_at_most_that_write),
        UNIT_TEST(test_a_reset_at_any_byte_is_answered),
        UNIT_TEST(test_data_that_stalls_again_and_again_does_no_harm),
        UNIT_TEST(test_noise_is_ignored_and_the_machine_is_served_after_it),
        UNIT_TEST(test_a_format_is_run_once_the_machine_waits_for_it),
    };
    return unit_run(tests, COUNT_OF(tests));
}
