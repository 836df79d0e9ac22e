/* The library's contracts: names, slots, errors, times, and how little it writes. */
#include "dzfs/layout/text.h"
#include "tests/dzfs/fixture.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static uint32_t slot_of(dzfs_volume *volume, const char *name)
{
    struct dzfs_stat file;
    return dzfs_lookup(volume, name, &file) ? UINT32_MAX : file.slot;
}

static void finish(dzfs_volume *volume, struct dzfs_device *device)
{
    CHECK(!dzfs_close(volume), "close");
    dzfs_device_abandon(device);
}

static void test_entry_bytes(void)
{
    static const uint8_t expected[] = "a.b-C_9       \x1D\xF5\x9A\x69\x1B\x00\x00\x21\xFE"
                                      "\x01\x02\x02\x01\x00\x81\x00\x68\x25";
    struct dzfs_device *device = make_disk(4);
    fill_disk(device, 1, 1);
    dzfs_volume *volume = open_disk(device, 0);
    uint8_t sector[DZFS_SECTOR_SIZE], data[513] = {0};
    struct dzfs_meta meta = {DZFS_TYPE_EXE,         13, 0x2568, {2013, 11, 9, 19, 23, 43},
                             {2127, 1, 1, 0, 0, 0}, {0}};
    REQUIRE(!dzfs_write(volume, "a.b-C_9", data, sizeof data, &meta, 0));
    REQUIRE(!dzfs_device_read(device, 1, 1, sector));
    CHECK(memcmp(sector + 32, expected, 32) == 0, "the entry's bytes");
    finish(volume, device);
}

static void test_valid_names(void)
{
    static const char *const good[] = {"a",  "9",   "fourteen_chars", "...", ".a",
                                       "a~", "%2F", "*?[\\\""};
    static const char *const bad[] = {"",    ".",   "..",  "~a",   "a b",
                                      "a,b", "a/b", "a\n", "\x7F", "\xC3\xA9"};
    for (size_t i = 0; i < COUNT_OF(good); i++)
        CHECK(dzfs_check_name(good[i]) == 0, "%s is refused", good[i]);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK(dzfs_check_name(bad[i]) == DZFS_E_NAME, "bad name %zu is accepted", i);
    CHECK(dzfs_check_name("fifteen_letters") == DZFS_E_NAME_LENGTH, "15 characters");
}

static void test_every_entry_has_a_name_of_its_own(void)
{
    static const struct {
        char stored[DZFS_NAME_MAX + 1];
        const char *shown;
    } names[] = {
        {"a/b           ", "a%2Fb,0"},
        {"a%2Fb         ", "a%2Fb"},
        {"..            ", "%2E%2E"},
        {"../%x         ", "..%2F%25x"},
        {"\033[2J\xFF         ", "%1B[2J%FF"},
        {"same          ", "same"},
        {"same          ", "same,6"},
        {"a b,c         ", "a%20b%2Cc"},
        {"              ", "%20"},
        {"nul", "nul"},
        {"nul\0x", "nul%00x"},
    };
    struct dzfs_device *device = make_disk(20);
    fill_disk(device, COUNT_OF(names), 10);
    for (uint32_t i = 0; i < COUNT_OF(names); i++)
        poke_entry(device, i, AT_NAME, names[i].stored, DZFS_NAME_MAX);
    dzfs_volume *volume = open_disk(device, 0);
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);)
        CHECK(strcmp(file.name, names[file.slot].shown) == 0 &&
                  file_holds(volume, file.name, 10, file.slot),
              "slot %u is %s", file.slot, file.name);
    CHECK(!dzfs_rename(volume, "same,6", "other", 0) && file_holds(volume, "other", 10, 6),
          "rename");
    CHECK(slot_of(volume, "same,5") == UINT32_MAX && slot_of(volume, "x,99999") == UINT32_MAX,
          "made-up names");
    finish(volume, device);
}

static void test_lowest_slot_first(void)
{
    struct dzfs_device *device = make_disk(6);
    fill_disk(device, 5, 10);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f3") && !dzfs_remove(volume, "f1"));
    REQUIRE(!put_file(volume, "a", 1, 0) && !put_file(volume, "b", 1, 0) &&
            !put_file(volume, "c", 1, 0));
    CHECK(slot_of(volume, "a") == 1 && slot_of(volume, "b") == 3 && slot_of(volume, "c") == 5,
          "slots");
    finish(volume, device);
}

static void test_a_thousand_replacements_take_no_slot(void)
{
    struct dzfs_device *device = make_disk(6);
    fill_disk(device, 3, 600);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f2"));
    for (uint64_t i = 0; i < 1000; i++)
        REQUIRE(!put_file(volume, "f0", 600, 100 + i));
    uint8_t table[DZFS_SECTOR_SIZE];
    REQUIRE(!dzfs_device_read(device, 1, 1, table));
    CHECK(slot_of(volume, "f0") == 0 && table[3 * 32] == 0, "the table grew");
    CHECK(file_holds(volume, "f0", 600, 1099) && file_holds(volume, "~2", 600, 2), "data");
    finish(volume, device);
}

static void test_refusals_write_nothing(void)
{
    struct dzfs_device *device = make_disk(18);
    fill_disk(device, 18, 10);
    faulty_start(device);
    dzfs_volume *volume = open_disk(device, 0);
    const struct {
        int error, expected, number;
    } cases[] = {
        {put_file(volume, "new", 1, 0), DZFS_E_FULL, ENOSPC},
        {put_file(volume, "f0", 10, 9), DZFS_E_NO_SPARE, ENOSPC},
        {put_file(volume, "f0", DZFS_FILE_MAX + 1, 0), DZFS_E_TOO_BIG, EFBIG},
        {put_file(volume, "a b", 1, 0), DZFS_E_NAME, EINVAL},
        {put_file(volume, "fifteen_letters", 1, 0), DZFS_E_NAME_LENGTH, ENAMETOOLONG},
        {dzfs_write(volume, "f0", "", 0, NULL, 0), DZFS_E_EXISTS, EEXIST},
        {dzfs_write(volume, "f0", "", 0, NULL, 64), -EINVAL, EINVAL},
        {dzfs_write(volume, "f0", "", 0, NULL, DZFS_REPLACE | DZFS_DRY_RUN), 0, 0},
        {dzfs_rename(volume, "f0", "f17", DZFS_REPLACE), DZFS_E_NO_SPARE, ENOSPC},
        {dzfs_rename(volume, "f0", "f1", 0), DZFS_E_EXISTS, EEXIST},
        {dzfs_remove(volume, "F0"), DZFS_E_NOT_FOUND, ENOENT},
        {dzfs_undelete(volume, "f0", "x"), DZFS_E_NOT_FOUND, ENOENT},
        {dzfs_set_meta(volume, "f0", &(struct dzfs_meta){.type = 16}), -EINVAL, EINVAL},
        {dzfs_set_label(volume, "seventeen letters"), DZFS_E_LABEL, EINVAL},
        {dzfs_resize(volume, DZFS_MIN_SIZE), DZFS_E_IN_USE, ENOSPC},
        {dzfs_read(volume, 0, (uint8_t[11]){0}, 11), -EINVAL, EINVAL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK(cases[i].error == cases[i].expected && dzfs_errno(cases[i].error) == cases[i].number,
              "case %zu: %s", i, dzfs_strerror(cases[i].error));
    REQUIRE(!dzfs_close(volume) && !dzfs_open_device(device, 0, 0, &volume));
    CHECK(dzfs_errno(dzfs_remove(volume, "f0")) == EROFS, "a read-only volume");
    CHECK(faulty_writes(device) == 0, "%zu sectors written", faulty_writes(device));
    finish(volume, device);
}

static void test_only_what_changes_is_written(void)
{
    uint8_t before[3 * DZFS_SECTOR_SIZE], after[sizeof before];
    struct dzfs_device *device = make_disk(30);
    fill_disk(device, 20, 10);
    poke(device, 0x1F0, "unknown", 7);
    poke_entry(device, 17, 14, "\xF0\xFF\xFF\xFF\xFF", 5); /* type 15, and no date at all */
    faulty_start(device);
    REQUIRE(!dzfs_device_read(device, 0, 3, before));

    dzfs_volume *volume = open_disk(device, 0);
    struct dzfs_stat file;
    REQUIRE(!dzfs_lookup(volume, "f17", &file));
    file.meta.attributes = DZFS_ATTR_HIDDEN;
    REQUIRE(!dzfs_set_meta(volume, "f17", &file.meta) && !dzfs_set_label(volume, "BEST"));
    before[0x10] = 'B';
    before[DZFS_SECTOR_SIZE + 17 * 32 + 14] = 0xF2;
    REQUIRE(!dzfs_device_read(device, 0, 3, after));
    CHECK(memcmp(before, after, sizeof after) == 0 && faulty_writes(device) == 2,
          "too much changed");
    REQUIRE(!put_file(volume, "new", 513, 0));
    CHECK(faulty_writes(device) == 5, "%zu sectors written", faulty_writes(device));
    finish(volume, device);
}

static void test_lazy_creation_never_waits(void)
{
    struct dzfs_device *device = make_disk(40);
    faulty_start(device);
    dzfs_volume *volume = open_disk(device, DZFS_OPEN_LAZY);
    for (unsigned i = 0; i < 40; i++) {
        char name[DZFS_TEXT_SIZE];
        (void)snprintf(name, sizeof name, "f%u", i);
        REQUIRE(!put_file(volume, name, 0, i) && !put_file(volume, name, 600, i));
    }
    uint8_t table[DZFS_SECTOR_SIZE];
    CHECK(faulty_syncs(device) == 0, "%zu syncs", faulty_syncs(device));
    CHECK(!dzfs_device_read(device, 3, 1, table) && table[7 * 32] == 'f',
          "the last entry is unwritten");
    CHECK(!dzfs_sync(volume) && !faulty_unsynced(device), "sync");
    finish(volume, device);
}

static void test_holes_and_left_overs(void)
{
    struct dzfs_device *device = make_disk(30);
    struct dzfs_stat file;
    fill_disk(device, 20, 10);
    poke_entry(device, 15, AT_NAME, "", 1);
    poke_entry(device, 20, AT_NAME, "junk", 4);
    dzfs_volume *volume = open_disk(device, 0);
    CHECK(!dzfs_lookup(volume, "f16", &file) && file.unreachable, "a file behind a hole is listed");
    REQUIRE(!put_file(volume, "new", 1, 0));
    CHECK(!dzfs_lookup(volume, "f16", &file) && !file.unreachable, "filling the hole keeps it");
    CHECK(count_problems(volume, false) == 0, "junk after the hidden files comes into view");
    dzfs_close(volume);

    /* The same table on a Mark I card is what its format leaves of the disk before. */
    poke_entry(device, 15, AT_NAME, "", 1);
    poke(device, 2, "\xFF", 1);
    volume = open_disk(device, 0);
    REQUIRE(!put_file(volume, "new", 1, 0) && !dzfs_close(volume));
    volume = open_disk(device, 0);
    CHECK(slot_of(volume, "f16") == UINT32_MAX && slot_of(volume, "f17") == UINT32_MAX, "ghosts");
    finish(volume, device);
}

static void test_reload(void)
{
    struct dzfs_device *device = make_disk(4);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!put_file(volume, "ours", 1, 0));
    fill_disk(device, 2, 10);
    CHECK(!dzfs_reload(volume) && file_holds(volume, "f1", 10, 1), "another writer's file");
    CHECK(dzfs_undo(volume) == -EINVAL, "an undo from before the reload");

    poke(device, 0, "", 1);
    faulty_start(device);
    CHECK(dzfs_reload(volume) == DZFS_E_NO_SUPERBLOCK && slot_of(volume, "f1") == UINT32_MAX &&
              put_file(volume, "new", 1, 0) == DZFS_E_NO_SUPERBLOCK && faulty_writes(device) == 0,
          "a disk that no longer opens");
    poke(device, 0, "\xAB", 1);
    CHECK(!dzfs_reload(volume) && !put_file(volume, "new", 1, 0), "it opens again");
    CHECK(!dzfs_undo(volume) && slot_of(volume, "new") == UINT32_MAX &&
              dzfs_undo(volume) == -EINVAL,
          "one undo");
    finish(volume, device);
}

static void test_guesses(void)
{
    static const struct {
        const char *name, *data;
        uint8_t type;
        uint16_t load;
    } cases[] = {
        {"a", "\xC3\x25\xC4\x20\xC4\xC9", DZFS_TYPE_EXE, 0xC420},
        {"a.bin", "\xC3\x25\x54\x20\x44\xC9", DZFS_TYPE_BIN, 0x4420},
        {"a.TXT", "\xC3\xA9t\xC3\xA9 ", DZFS_TYPE_TXT, 0x4420},
        {"a.b.Sc3", "", DZFS_TYPE_SC3, 0x4420},
        {"a.exe", "\xC3", DZFS_TYPE_USR, 0x4420},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dzfs_meta meta;
        dzfs_guess_meta(cases[i].name, cases[i].data, strlen(cases[i].data), &meta);
        CHECK(meta.type == cases[i].type && meta.load == cases[i].load &&
                  meta.attributes == (meta.type == DZFS_TYPE_EXE ? DZFS_ATTR_EXECUTABLE : 0),
              "%s", cases[i].name);
    }
}

/* Taking data for a program could give it a load address that crashes dzOS. */
static void test_data_is_seldom_taken_for_a_program(void)
{
    uint8_t data[DZFS_FILE_MAX] = {0xC3, 0x00, 0x70, 0x20, 0x44};
    struct dzfs_meta meta;
    dzfs_guess_meta("far", data, sizeof data, &meta);
    CHECK(meta.type == DZFS_TYPE_EXE, "a program that starts far from its header");
    unsigned programs = 0;
    for (uint64_t seed = 0; seed < 10000; seed++) {
        make_data(data + 1, 2, seed);
        data[3] = (uint8_t)seed;
        data[4] = (uint8_t)(seed * 37 >> 5);
        dzfs_guess_meta("noise", data, sizeof data, &meta);
        programs += meta.type == DZFS_TYPE_EXE;
    }
    CHECK(programs < 150, "%u of 10000 chance jumps", programs);
}

static void test_times_and_addresses(void)
{
    char text[DZFS_TIME_SIZE];
    struct dzfs_time time;
    CHECK(!strcmp(dzfs_format_time(dzfs_time_from_unix(0, true), text), "2000-01-01T00:00:00"),
          "%s", text);
    CHECK(dzfs_parse_time("2024-02-29T23:59:58", &time) &&
              dzfs_time_to_unix(time, true) == 1709251198,
          "leap day");
    static const char *const bad_times[] = {"2100-02-29T00:00:00", "2128-01-01T00:00:00",
                                            "2023-01-01T24:00:00", "2023-01-01",
                                            "2023-01-01T00:00:00Z"};
    for (size_t i = 0; i < COUNT_OF(bad_times); i++)
        CHECK(!dzfs_parse_time(bad_times[i], &time), "%s", bad_times[i]);

    static const char *const good[] = {"c42f", "0xC42F", "$C42F", "C42Fh", "0C42FH"};
    static const char *const bad[] = {"",   "$",  "0x",   "h",     "10000",
                                      "-1", " 1", "0x1h", "0x0x1", "12g"};
    uint16_t address;
    for (size_t i = 0; i < COUNT_OF(good); i++)
        CHECK(dzfs_parse_address(good[i], &address) && address == 0xC42F, "%s", good[i]);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK(!dzfs_parse_address(bad[i], &address), "%s", bad[i]);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_entry_bytes),
        UNIT_TEST(test_valid_names),
        UNIT_TEST(test_every_entry_has_a_name_of_its_own),
        UNIT_TEST(test_lowest_slot_first),
        UNIT_TEST(test_a_thousand_replacements_take_no_slot),
        UNIT_TEST(test_refusals_write_nothing),
        UNIT_TEST(test_only_what_changes_is_written),
        UNIT_TEST(test_lazy_creation_never_waits),
        UNIT_TEST(test_holes_and_left_overs),
        UNIT_TEST(test_reload),
        UNIT_TEST(test_guesses),
        UNIT_TEST(test_data_is_seldom_taken_for_a_program),
        UNIT_TEST(test_times_and_addresses),
    };
    return unit_run(tests, COUNT_OF(tests));
}
