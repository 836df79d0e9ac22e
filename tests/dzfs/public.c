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

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_mkfs),
        UNIT_TEST(test_unknown_flags_and_reserved_space),
        UNIT_TEST(test_dry_runs_and_bad_arguments),
        UNIT_TEST(test_errors_and_times_out_of_range),
    };
    char folder[] = "/tmp/dzfs-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int status = unit_run(tests, COUNT_OF(tests));
    return rmdir(folder) == 0 ? status : 1;
}
