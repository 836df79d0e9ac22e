/* Checking and repairing: each kind of damage, with a power cut at every write of its repair. */
#include "tests/dzfs/interrupt.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS DAMAGE_SLOTS
#define FILES DAMAGE_FILES
#define SIZE DAMAGE_SIZE

static void overlap(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, home_of(4));
}

static void test_each_damage(void)
{
    for (size_t i = 0; i < damage_count; i++)
        printf("# %s: %zu states\n", damages[i].code, interrupt_repair(&damages[i]));
}

static void test_load_addresses(void)
{
    static const struct {
        uint16_t load;
        size_t size;
        const char *code;
    } cases[] = {
        {0x4420, DZFS_FILE_MAX, NULL}, {0x8000, DZFS_FILE_MAX, NULL}, {0xFE00, 512, NULL},
        {0x441F, 1, "load-low"},       {0x8080, 1, "load-ignored"},   {0xC040, 1, "load-ignored"},
        {0xFE01, 1, "load-wraps"},     {0xFE01, 0, "load-wraps"},     {0, 1, "load-zero"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dzfs_problem problem = {.code = ""};
        bool found = dzfs_diagnose_load(cases[i].load, cases[i].size, &problem);
        CHECK(cases[i].code ? found && !strcmp(problem.code, cases[i].code) : !found, "%04X: '%s'",
              cases[i].load, problem.code);
    }
}

static void test_no_room_to_rescue(void)
{
    struct dzfs_device *device = make_disk(FILES);
    fill_disk(device, FILES, SIZE);
    overlap(device);
    faulty_start(device);
    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, 0);
    CHECK(!dzfs_repair(volume, &report) && report.count == 1 && !report.problems[0].repaired,
          "the overlap should be left");
    CHECK(faulty_writes(device) == 0, "data was discarded");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_rescues_spare_deleted_files(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    overlap(device);
    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f1") && !dzfs_repair(volume, &report));
    CHECK(file_holds(volume, "rescued0003", SIZE, 3) && file_holds(volume, "~1", SIZE, 1),
          "a deleted file was given up, with empty slots to spare");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

/* Repairs a disk whose last file, f17, is odd but works. Returns the one problem that is left. */
static const char *left_after_repair(struct dzfs_device *device)
{
    static struct view before, after;
    struct dzfs_report report;
    guest_view(device, &before);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_repair(volume, &report));
    dzfs_report_free(&report);
    REQUIRE(!dzfs_check(volume, &report) && !dzfs_close(volume));
    const char *code =
        report.count == 1 && !report.problems[0].error ? report.problems[0].code : "";
    dzfs_report_free(&report);
    guest_scribble(device);
    guest_view(device, &after);
    CHECK(view_equal(&before, &after), "%s: dzOS loads something else now", code);
    dzfs_device_abandon(device);
    return code;
}

static struct dzfs_device *full_disk(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    return device;
}

static void test_a_repair_leaves_working_files_working(void)
{
    struct dzfs_device *device = full_disk();
    fill_sector(device, home_of(FILES), 'x');
    poke_word(device, 17, AT_SIZE, DZFS_FILE_MAX + SIZE);
    poke_entry(device, 17, AT_COUNT, "\x42", 1);
    CHECK(strcmp(left_after_repair(device), "too-large") == 0, "a file of over one block");

    device = full_disk();
    poke_word(device, 17, AT_SIZE, 1);
    CHECK(strcmp(left_after_repair(device), "long-count") == 0, "a size that is too small");

    device = full_disk();
    poke(device, (uint64_t)home_of(17) * DZFS_SECTOR_SIZE, "\xC3\x20\x44\x1B\x44", 5);
    poke_word(device, 17, AT_LOAD, 0);
    CHECK(strcmp(left_after_repair(device), "load-zero") == 0, "a Mark II's program");
}

static void test_slots_that_dzos_cannot_use(void)
{
    struct dzfs_device *device = make_disk(DZFS_MAX_FILES);
    fill_disk(device, DZFS_MAX_FILES, 1);
    dzfs_volume *volume = open_disk(device, 0);
    struct dzfs_report report = {0};
    REQUIRE(!put_file(volume, "f1022", DZFS_FILE_MAX, 1022) && !dzfs_check(volume, &report));
    CHECK(find_problem(&report, "invisible-slot", 1008) &&
              !find_problem(&report, "invisible-slot", 1007) &&
              find_problem(&report, "unaddressable", 1022),
          "the last slots are not reported");
    CHECK(count_problems(volume, true) == 0, "asking for all slots is no error");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_each_damage),
        UNIT_TEST(test_load_addresses),
        UNIT_TEST(test_no_room_to_rescue),
        UNIT_TEST(test_rescues_spare_deleted_files),
        UNIT_TEST(test_a_repair_leaves_working_files_working),
        UNIT_TEST(test_slots_that_dzos_cannot_use),
    };
    return unit_run(tests, COUNT_OF(tests));
}
