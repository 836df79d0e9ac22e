/* Last sectors that dzOS misplaced, and healthy disks that look as if it had. */
#include "tests/dzfs/fixture.h"

#include <stdlib.h>
#include <string.h>

#define SLOTS 26
#define FILES 18
#define SIZE 700
#define LAST (DZFS_FILE_MAX - DZFS_SECTOR_SIZE)

static const uint8_t zeros[DZFS_FILE_MAX];

static bool holds_bytes(dzfs_volume *volume, const char *name, const uint8_t *expected)
{
    uint8_t data[DZFS_FILE_MAX];
    struct dzfs_stat file;
    return !dzfs_lookup(volume, name, &file) && !dzfs_read(volume, file.slot, data, sizeof data) &&
           memcmp(data, expected, sizeof data) == 0;
}

/* Opens the disk, repairs it, and demands that nothing is left to find after opening it again. */
static dzfs_volume *repaired(struct dzfs_device *device)
{
    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, DZFS_OPEN_SALVAGE);
    REQUIRE(!dzfs_repair(volume, &report) && !dzfs_close(volume));
    free(report.problems);
    volume = open_disk(device, 0);
    CHECK(count_problems(volume, false) == 0, "problems are left");
    return volume;
}

/* Writes a full file behind the library's back, as a ROM without the fault would. */
static void save_whole(struct dzfs_device *device, uint32_t slot, const uint8_t *data)
{
    REQUIRE(!dzfs_device_write(device, home_of(slot), 64, data));
    poke_word(device, slot, AT_SIZE, DZFS_FILE_MAX);
    poke_entry(device, slot, AT_COUNT, "\x40", 1);
}

/* f6 and f10 each end in zeros or not, above a sector left from before the disk was formatted. */
static void test_a_healthy_disk_keeps_its_bytes(void)
{
    uint8_t data[DZFS_FILE_MAX];
    make_data(data, sizeof data, 1);
    for (unsigned blank = 0; blank < 4; blank++) {
        const uint8_t *f6 = blank & 1 ? zeros : data, *f10 = blank & 2 ? zeros : data;
        struct dzfs_device *device = make_disk(SLOTS);
        fill_disk(device, FILES, SIZE);
        fill_sector(device, home_of(2) + 63, 'x');
        save_whole(device, 6, f6);
        save_whole(device, 10, f10);

        dzfs_volume *volume = open_disk(device, 0);
        CHECK(holds_bytes(volume, "f6", f6) && holds_bytes(volume, "f10", f10), "%u: misread",
              blank);
        CHECK(count_problems(volume, true) == 0, "%u: called damaged", blank);
        dzfs_close(volume);
        volume = repaired(device);
        CHECK(holds_bytes(volume, "f6", f6) && holds_bytes(volume, "f10", f10), "%u: changed",
              blank);
        dzfs_close(volume);
        dzfs_device_abandon(device);
    }
}

static void test_a_misplaced_file_is_no_stray(void)
{
    uint8_t data[DZFS_SECTOR_SIZE];
    make_data(data, sizeof data, 1);
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, sizeof data);
    save_whole(device, 6, zeros);
    REQUIRE(!dzfs_device_write(device, home_of(2) + 63, 1, data));
    poke_word(device, 2, AT_FIRST, home_of(2) + 63);
    dzfs_volume *volume = repaired(device);
    CHECK(file_holds(volume, "f2", sizeof data, 1), "its sector was cleared");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_a_lost_signature_is_no_stray(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    save_whole(device, 2, zeros);
    poke(device, 0, "", 1);
    dzfs_volume *volume = repaired(device);
    CHECK(holds_bytes(volume, "f2", zeros), "the superblock became part of a file");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_a_rom_image_gets_its_last_sector_back(void)
{
    uint8_t data[DZFS_FILE_MAX] = {0};
    make_data(data, LAST, 1);
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    save_whole(device, 2, data);
    fill_sector(device, 0, 0xFF);
    memset(data + LAST, 0xFF, DZFS_SECTOR_SIZE);
    dzfs_volume *volume = repaired(device);
    CHECK(holds_bytes(volume, "f2", data), "a sector of FFs was dropped");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_new_files_go_round_a_stray(void)
{
    struct dzfs_device *device = make_disk(FILES + 2);
    fill_disk(device, FILES, SIZE);
    save_big(device, 10);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f6"));
    CHECK(!put_file(volume, "a", BIG, 1) && !put_file(volume, "b", BIG, 2), "refused");
    CHECK(put_file(volume, "c", BIG, 3) == DZFS_E_STRAY, "covered the stray");
    REQUIRE(!dzfs_remove(volume, "b") && !dzfs_close(volume));
    volume = repaired(device);
    CHECK(file_holds(volume, "rescued0010", BIG, 110), "the stray is lost");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

/* A block of zeros above one that held a larger file looks just like a stray sector. */
static void test_our_own_files_never_look_stray(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, 7, DZFS_FILE_MAX);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_write(volume, "f6", zeros, sizeof zeros, NULL, DZFS_REPLACE));
    REQUIRE(!put_file(volume, "f2", DZFS_FILE_MAX - DZFS_SECTOR_SIZE, 2) && !dzfs_close(volume));
    volume = open_disk(device, 0);
    CHECK(count_problems(volume, false) == 0, "a false alarm");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_a_deleted_files_stray_is_not_inherited(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    save_big(device, 10);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f10") &&
            !dzfs_write(volume, "new", zeros, sizeof zeros, NULL, 0));
    CHECK(count_problems(volume, false) == 0, "a false alarm");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_changes_spare_what_a_repair_needs(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    save_big(device, 10);
    poke_word(device, 3, AT_FIRST, home_of(4));
    faulty_start(device);
    dzfs_volume *volume = open_disk(device, 0);
    CHECK(put_file(volume, "f6", DZFS_FILE_MAX, 1) == DZFS_E_STRAY, "overwrote a stray sector");
    CHECK(put_file(volume, "f4", SIZE, 1) == DZFS_E_DAMAGED, "overwrote a shared block");
    CHECK(dzfs_rename(volume, "f10", "f17", DZFS_REPLACE) == DZFS_E_STRAY, "left a stray behind");
    CHECK(dzfs_compact(volume) == DZFS_E_DAMAGED, "compacted a damaged disk");
    CHECK(faulty_writes(device) == 0, "a refusal wrote");
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_a_healthy_disk_keeps_its_bytes),
        UNIT_TEST(test_a_misplaced_file_is_no_stray),
        UNIT_TEST(test_a_lost_signature_is_no_stray),
        UNIT_TEST(test_a_rom_image_gets_its_last_sector_back),
        UNIT_TEST(test_new_files_go_round_a_stray),
        UNIT_TEST(test_our_own_files_never_look_stray),
        UNIT_TEST(test_a_deleted_files_stray_is_not_inherited),
        UNIT_TEST(test_changes_spare_what_a_repair_needs),
    };
    return unit_run(tests, COUNT_OF(tests));
}
