/* What a program that includes only dzfs.h can rely on, on real files. */
#include "dzfs/dzfs.h"
#include "tests/harness/unit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MIB (1024UL * 1024)

static dzfs_volume *new_volume(const char *path)
{
    dzfs_volume *volume;
    REQUIRE(!dzfs_mkfs(path, MIB, "PUBLIC") && !dzfs_open(path, DZFS_OPEN_WRITE, 0, &volume));
    return volume;
}

static void test_mkfs(void)
{
    CHECK(dzfs_mkfs("d.gz", MIB + 1, NULL) == DZFS_E_SIZE, "an odd size");
    CHECK(dzfs_mkfs("d.gz", MIB, "seventeen letters") == DZFS_E_LABEL, "a long label");
    CHECK(dzfs_mkfs("none/d.gz", MIB, NULL) == -ENOENT, "no folder");
    dzfs_volume *volume = new_volume("d.gz");
    CHECK(dzfs_mkfs("d.gz", MIB, NULL) == -EEXIST, "formatted an existing file");
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    CHECK(strcmp(info.label, "PUBLIC") == 0 && info.size == MIB && info.free_slots == 30, "info");
    REQUIRE(!dzfs_close(volume) && !unlink("d.gz"));
}

/* Whatever is refused today can be given a meaning later. */
static void test_unknown_flags_and_reserved_space(void)
{
    dzfs_volume *volume = new_volume("d.img");
    CHECK(dzfs_write(volume, "a", "", 0, &(struct dzfs_meta){.reserved[2] = 1}, 0) == -EINVAL,
          "reserved space");
    REQUIRE(!dzfs_close(volume));
    for (unsigned flag = DZFS_OPEN_FORMAT << 1; flag; flag <<= 1) {
        CHECK(dzfs_open("d.img", flag, 0, &volume) == -EINVAL && !volume, "flag %X", flag);
        dzfs_close(volume);
    }
    REQUIRE(!unlink("d.img"));
}

static void test_dry_runs_and_bad_arguments(void)
{
    dzfs_volume *volume = new_volume("d.img");
    struct dzfs_stat file;
    REQUIRE(!dzfs_write(volume, "a", "data", 4, NULL, 0));
    CHECK(!dzfs_write(volume, "b", NULL, 9, NULL, DZFS_DRY_RUN), "a dry write");
    CHECK(!dzfs_rename(volume, "a", "b", DZFS_DRY_RUN), "a dry rename");
    CHECK(dzfs_write(volume, "b", NULL, 9, NULL, 0) == -EINVAL, "no data");
    CHECK(dzfs_lookup(volume, "b", &file) == DZFS_E_NOT_FOUND, "one of those made a file");
    CHECK(!dzfs_rename(volume, "a", "a", DZFS_REPLACE) && !dzfs_lookup(volume, "a", &file),
          "renamed onto itself");
    CHECK(dzfs_read(volume, 1, NULL, 0) == DZFS_E_NOT_FOUND &&
              dzfs_read(volume, UINT32_MAX, NULL, 0) == DZFS_E_NOT_FOUND,
          "read an empty slot");
    REQUIRE(!dzfs_close(volume) && !unlink("d.img"));
}

static void test_errors_and_times_out_of_range(void)
{
    for (int error = DZFS_E_NOT_FOUND; error >= DZFS_E_MISPLACED; error--)
        CHECK(strcmp(dzfs_strerror(error), "unknown error") != 0, "%d has no text", error);
    CHECK(strcmp(dzfs_strerror(-9999), "unknown error") == 0 && dzfs_errno(-9999) == EINVAL,
          "an error from a later version");
    CHECK(dzfs_time_to_unix((struct dzfs_time){0}, true) == 946684800, "an impossible date");
    CHECK(dzfs_time_from_unix((time_t)INT64_MAX, true).year == 2127, "the end of time");
}

static uint8_t disk[MIB];

static void test_memory(void)
{
    dzfs_volume *volume;
    struct dzfs_stat file;
    memset(disk, 0, sizeof disk);
    CHECK(dzfs_open_memory(disk, MIB, DZFS_OPEN_WRITE, 0, &volume) == DZFS_E_UNFORMATTED && !volume,
          "blank memory");
    CHECK(dzfs_open_memory(disk, MIB, DZFS_OPEN_FORMAT, 0, &volume) == -EINVAL,
          "a read-only format");
    CHECK(dzfs_open_memory(NULL, MIB, 0, 0, &volume) == -EINVAL, "no memory");
    for (int pass = 0; pass < 2; pass++) {
        REQUIRE(!dzfs_open_memory(disk, MIB, DZFS_OPEN_WRITE | DZFS_OPEN_FORMAT, 0, &volume));
        CHECK(dzfs_write(volume, "a", "data", 4, NULL, 0) == (pass ? DZFS_E_EXISTS : 0),
              "only a blank disk is formatted");
        CHECK(dzfs_resize(volume, 2 * MIB) == DZFS_E_FIXED_SIZE, "memory cannot grow");
        REQUIRE(!dzfs_close(volume));
    }
    CHECK(memcmp(disk + 65 * DZFS_SECTOR_SIZE, "data", 4) == 0, "the caller's bytes are the disk");
    REQUIRE(!dzfs_open_memory(disk, MIB, 0, 0, &volume));
    CHECK(!dzfs_lookup(volume, "a", &file) && dzfs_remove(volume, "a") == DZFS_E_READ_ONLY,
          "reading");
    REQUIRE(!dzfs_close(volume));

    memset(disk, 0, sizeof disk);
    disk[100] = 1;
    CHECK(dzfs_open_memory(disk, MIB, DZFS_OPEN_WRITE | DZFS_OPEN_FORMAT, 0, &volume) ==
                  DZFS_E_NOT_DZFS &&
              disk[0] == 0,
          "someone else's disk was formatted");
}

struct drive {
    uint32_t sectors;
    unsigned unsynced;
    int write_result;
};

static int drive_read(void *context, uint32_t sector, uint32_t count, void *buffer)
{
    REQUIRE(sector + count <= ((struct drive *)context)->sectors);
    memcpy(buffer, disk + (size_t)sector * DZFS_SECTOR_SIZE, (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

static int drive_write(void *context, uint32_t sector, uint32_t count, const void *buffer)
{
    struct drive *drive = context;
    REQUIRE(sector + count <= drive->sectors);
    if (drive->write_result)
        return drive->write_result;
    memcpy(disk + (size_t)sector * DZFS_SECTOR_SIZE, buffer, (size_t)count * DZFS_SECTOR_SIZE);
    drive->unsynced++;
    return 0;
}

static int drive_sync(void *context)
{
    ((struct drive *)context)->unsynced = 0;
    return 0;
}

static int drive_resize(void *context, uint32_t sectors)
{
    if (sectors > sizeof disk / DZFS_SECTOR_SIZE)
        return -ENOSPC;
    ((struct drive *)context)->sectors = sectors;
    return 0;
}

static void test_callbacks_and_resize(void)
{
    struct drive drive = {.sectors = 65 + 64};
    struct dzfs_storage storage = {&drive,      drive.sectors, drive_read,
                                   drive_write, drive_sync,    .resize = drive_resize};
    dzfs_volume *volume;
    struct dzfs_info info;
    memset(disk, 0, sizeof disk);
    REQUIRE(!dzfs_open_storage(&storage, DZFS_OPEN_WRITE | DZFS_OPEN_FORMAT, 0, &volume));
    CHECK(!dzfs_write(volume, "a", "1", 1, NULL, 0) && drive.unsynced == 0, "a synced write");
    CHECK(dzfs_write(volume, "b", "2", 1, NULL, 0) == DZFS_E_FULL, "one slot");
    CHECK(dzfs_resize(volume, 2 * MIB) == -ENOSPC && !dzfs_resize(volume, MIB), "growing");
    CHECK(!dzfs_write(volume, "b", "2", 1, NULL, 0), "the new room");
    CHECK(dzfs_resize(volume, 129UL * DZFS_SECTOR_SIZE) == DZFS_E_IN_USE &&
              dzfs_resize(volume, MIB - 1) == DZFS_E_SIZE,
          "bad sizes");
    drive.write_result = -ENXIO;
    CHECK(dzfs_remove(volume, "a") == -ENXIO, "the callback's error");
    drive.write_result = 1;
    CHECK(dzfs_remove(volume, "a") == -EIO, "a positive result");
    dzfs_get_info(volume, &info);
    CHECK(info.size == MIB && info.files == 2, "a failed call changed the volume");
    REQUIRE(!dzfs_close(volume));

    storage = (struct dzfs_storage){&drive, drive.sectors, .read = drive_read};
    CHECK(dzfs_open_storage(&storage, DZFS_OPEN_WRITE, 0, &volume) == DZFS_E_READ_ONLY, "no write");
    REQUIRE(!dzfs_open_storage(&storage, 0, 0, &volume) && !dzfs_close(volume));
    storage.reserved[3] = &drive;
    CHECK(dzfs_open_storage(&storage, 0, 0, &volume) == -EINVAL, "reserved space");
    CHECK(dzfs_open_storage(&(struct dzfs_storage){0}, 0, 0, &volume) == -EINVAL, "no read");
}

static void test_reading_by_name_and_offset(void)
{
    static const struct {
        size_t offset, size, count;
    } cases[] = {{0, 2000, 1300}, {511, 2, 2}, {1024, 512, 276}, {1299, SIZE_MAX, 1},
                 {1300, 1, 0},    {5, 0, 0},   {SIZE_MAX, 9, 0}};
    uint8_t data[1300], got[sizeof data + 1];
    size_t count;
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)(i % 251);
    dzfs_volume *volume = new_volume("d.img");
    REQUIRE(!dzfs_write(volume, "a", data, sizeof data, NULL, 0));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        memset(got, 0xFF, sizeof got);
        CHECK(!dzfs_read_at(volume, "a", cases[i].offset, got, cases[i].size, &count) &&
                  count == cases[i].count && got[count] == 0xFF &&
                  (count == 0 || memcmp(got, data + cases[i].offset, count) == 0),
              "case %zu", i);
    }
    CHECK(dzfs_read_at(volume, "b", 0, got, 1, &count) == DZFS_E_NOT_FOUND && count == 0,
          "no file");
    REQUIRE(!dzfs_close(volume) && !unlink("d.img"));
}

static void test_check_and_repair(void)
{
    dzfs_volume *volume;
    struct dzfs_report report;
    memset(disk, 0, sizeof disk);
    REQUIRE(!dzfs_open_memory(disk, MIB, DZFS_OPEN_WRITE | DZFS_OPEN_FORMAT, 0, &volume) &&
            !dzfs_write(volume, "a", "data", 4, NULL, 0) && !dzfs_close(volume));
    disk[0] = 0;                     /* the signature */
    disk[DZFS_SECTOR_SIZE + 25] = 0; /* the file's sector count */
    CHECK(dzfs_open_memory(disk, MIB, 0, 0, &volume) == DZFS_E_NO_SUPERBLOCK, "opened as it is");

    REQUIRE(!dzfs_open_memory(disk, MIB, DZFS_OPEN_SALVAGE, 0, &volume));
    REQUIRE(!dzfs_check(volume, &report) && report.count == 2);
    const struct dzfs_problem *file = &report.problems[1];
    CHECK(report.problems[0].slot == DZFS_NO_SLOT && strcmp(file->code, "zero-sectors") == 0 &&
              strcmp(file->name, "a") == 0 && file->error && file->unusable && !file->repaired,
          "the problems");
    dzfs_report_free(&report);
    CHECK(dzfs_repair(volume, &report) == DZFS_E_READ_ONLY && report.count == 0, "read-only");
    REQUIRE(!dzfs_close(volume));

    REQUIRE(!dzfs_open_memory(disk, MIB, DZFS_OPEN_SALVAGE | DZFS_OPEN_WRITE, 0, &volume));
    REQUIRE(!dzfs_repair(volume, &report) && report.count == 2 && !dzfs_close(volume));
    CHECK(report.problems[0].repaired && report.problems[1].repaired, "repaired");
    dzfs_report_free(&report);
    REQUIRE(!dzfs_open_memory(disk, MIB, 0, 0, &volume));
    CHECK(!dzfs_check(volume, &report) && report.count == 0, "problems are left");
    REQUIRE(!dzfs_close(volume));
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_mkfs),
        UNIT_TEST(test_unknown_flags_and_reserved_space),
        UNIT_TEST(test_dry_runs_and_bad_arguments),
        UNIT_TEST(test_memory),
        UNIT_TEST(test_callbacks_and_resize),
        UNIT_TEST(test_reading_by_name_and_offset),
        UNIT_TEST(test_check_and_repair),
        UNIT_TEST(test_errors_and_times_out_of_range),
    };
    char folder[] = "/tmp/dzfs-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int status = unit_run(tests, COUNT_OF(tests));
    return rmdir(folder) == 0 ? status : 1;
}
