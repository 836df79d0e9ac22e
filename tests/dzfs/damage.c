/*
 * Gives the image fuzzer's checks sound tables with several seeded faults each. Blind mutation
 * seldom finds these, since entries must point at each other.
 */
#include "tests/dzfs/fixture.h"

#include <stdlib.h>
#include <string.h>

#define FILES 20
#define TABLE 72 /* where the fuzzer's input has the table */
#define ROUNDS 1500

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

static void put_word(uint8_t *bytes, uint32_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static void inflict(uint8_t *input, uint64_t *random)
{
    static const uint32_t sizes[] = {0, 1, 32700, DZFS_FILE_MAX, 33000, 65535};
    uint8_t *entry = input + TABLE + 32 * (size_t)(unit_random(random) % FILES);
    uint32_t other = unit_random(random) % (FILES + 4), value = unit_random(random);
    switch (unit_random(random) % 13) {
    case 0:
        put_word(entry + AT_FIRST, home_of(other));
        break;
    case 1:
        put_word(entry + AT_FIRST, home_of(other) + value % 64);
        break;
    case 2:
    case 3:
        put_word(entry + AT_SIZE, sizes[value % COUNT_OF(sizes)]);
        break;
    case 4:
        entry[0] = value & 1 ? '~' : 0;
        break;
    case 5:
        memmove(entry, input + TABLE + 32 * (size_t)other, value & 1 ? 14 : 26);
        break;
    case 6:
        memset(entry + 14, ' ', value % 128);
        break;
    case 7:
        entry[other + value % 9] = (uint8_t)(value >> 8);
        break;
    case 8:
        memcpy(entry, (uint8_t[26]){"~             "}, 26);
        break;
    case 9:
        entry[1 + value % 13] = value & 0x100 ? 'X' : ' ';
        break;
    case 10:
        memset(entry + 2 + value % 2, 0, 11);
        break;
    case 11:
        put_word(entry + AT_SIZE, 33000);
        entry[AT_COUNT] = 65;
        entry[32] = value & 1 ? '~' : 0;
        break;
    default:
        input[8] = input[11] = (uint8_t)value;
    }
}

static void test_random_damage(void)
{
    uint8_t sound[TABLE + 2 * DZFS_SECTOR_SIZE], input[sizeof sound], superblock[DZFS_SECTOR_SIZE];
    struct dzfs_device *device = make_disk(FILES);
    fill_disk(device, FILES, 600);
    REQUIRE(!dzfs_device_read(device, 0, 1, superblock) &&
            !dzfs_device_read(device, 1, 2, sound + TABLE));
    memcpy(sound + 8, superblock, TABLE - 8);
    dzfs_device_abandon(device);

    const char *rounds = getenv("DZFS_TEST_ROUNDS");
    for (uint64_t round = 0; round < (rounds ? strtoull(rounds, NULL, 10) : ROUNDS); round++) {
        uint64_t random = round;
        memcpy(input, sound, sizeof input);
        put_word(input, home_of(24) - (round % 4 ? 0 : unit_random(&random) % 600));
        for (size_t i = 2; i < 8; i++)
            input[i] = (uint8_t)(unit_random(&random) | 0x55);
        for (uint32_t faults = 1 + unit_random(&random) % (round % 2 ? 6 : 30); faults > 0;
             faults--)
            inflict(input, &random);
        /* It aborts, saying why, if a check fails. */
        CHECK(LLVMFuzzerTestOneInput(input, sizeof input) == 0, "round %llu",
              (unsigned long long)round);
    }
}

/* Found by fuzzing: on a full disk, one repair frees the slot that an earlier one needed. */
static void test_repair_goes_on_while_it_frees_slots(void)
{
    struct dzfs_device *device = faulty_create(home_of(6) + 10);
    REQUIRE(!dzfs_format(device, &(struct dzfs_format){.created = {2023, 1, 1, 0, 0, 0}}));
    fill_disk(device, 6, 600);
    poke_entry(device, 1, AT_NAME, "~", 1);
    poke_word(device, 2, AT_FIRST, home_of(1));
    poke_word(device, 3, AT_FIRST, home_of(2));
    poke_word(device, 4, AT_FIRST, home_of(0));
    poke_word(device, 5, AT_FIRST, home_of(3));
    REQUIRE(!dzfs_device_write(device, home_of(5), 2, (uint8_t[2 * DZFS_SECTOR_SIZE]){0}));

    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, 0);
    CHECK(!dzfs_repair(volume, &report) && count_problems(volume, false) == 0, "problems are left");
    CHECK(file_holds(volume, "f2", 600, 1) && file_holds(volume, "f3", 600, 2) &&
              file_holds(volume, "f5", 600, 3) && file_holds(volume, "rescued0004", 600, 4),
          "data was lost");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_random_damage),
        UNIT_TEST(test_repair_goes_on_while_it_frees_slots),
    };
    return unit_run(tests, COUNT_OF(tests));
}
