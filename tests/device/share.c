/* A shared image: what its user is told of others' changes, and how they take turns. */
#include "dzfs/device/share.h"
#include "dzfs/device/replace.h"
#include "dzfs/device/version.h"
#include "tests/harness/pty.h"
#include "tests/harness/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SECTORS = 200,
    IN_TABLE = 1,
    IN_DATA = 100
};

static const char *const paths[] = {"d.img", "d.img.gz"};

static int fill(struct dzfs_device *device, uint32_t sector, uint8_t value)
{
    uint8_t bytes[DZFS_SECTOR_SIZE];
    memset(bytes, value, sizeof bytes);
    return dzfs_device_write(device, sector, 1, bytes);
}

static int byte_in(struct dzfs_share *share, uint32_t sector)
{
    uint8_t bytes[DZFS_SECTOR_SIZE];
    int error = dzfs_device_read(dzfs_share_device(share), sector, 1, bytes);
    return error ? error : bytes[0];
}

static void create(const char *path, uint32_t sectors, uint8_t value)
{
    struct dzfs_device *device;
    unlink(path);
    REQUIRE(!dzfs_device_create(path, (uint64_t)sectors * DZFS_SECTOR_SIZE, &device));
    REQUIRE(!fill(device, IN_TABLE, value) && !dzfs_device_close(device));
}

static struct dzfs_share *share_new(const char *path)
{
    struct dzfs_share *share;
    create(path, SECTORS, 1);
    REQUIRE(!dzfs_share_open(path, DZFS_SHARE_WRITE, 0, &share));
    return share;
}

/* The change, or an error. */
static int lock(struct dzfs_share *share)
{
    enum dzfs_share_change change;
    int error = dzfs_share_lock(share, true, &change);
    return error ? error : (int)change;
}

static void write_with_lock(const char *path, uint32_t sector, uint8_t value)
{
    struct dzfs_device *device;
    REQUIRE(!dzfs_device_open(path, true, &device));
    REQUIRE(!fill(device, sector, value) && !dzfs_device_close(device));
}

static void test_a_locking_writers_change_is_seen(void)
{
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        struct dzfs_share *share = share_new(paths[i]);
        struct dzfs_device *device = dzfs_share_device(share), *other;
        CHECK(!fill(device, IN_DATA, 5) && !dzfs_share_unlock(share), "a write of its own");
        CHECK(fill(device, IN_DATA, 6) == -ENOLCK, "wrote without the lock");
        CHECK(lock(share) <= DZFS_SHARE_DATA && !dzfs_share_unlock(share), "nobody was here");
        REQUIRE(lock(share) >= 0 && !fill(device, IN_DATA, 6));
        REQUIRE(!utimensat(AT_FDCWD, paths[i], NULL, 0));
        CHECK(!dzfs_share_unlock(share), "a second write, or a touch, is taken for a replacement");
        for (uint8_t value = 2; value < 6; value++) {
            uint32_t sector = value % 2 ? IN_TABLE : IN_DATA;
            write_with_lock(paths[i], sector, value);
            CHECK(!dzfs_share_is_current(share), "%s is taken for current", paths[i]);
            CHECK(lock(share) > DZFS_SHARE_SAME && byte_in(share, sector) == value, "missed");
            REQUIRE(!dzfs_share_unlock(share));
        }
        REQUIRE(!dzfs_device_open(paths[i], true, &other));
        REQUIRE(!dzfs_device_resize(other, 1024) && !dzfs_device_close(other));
        CHECK(lock(share) == DZFS_SHARE_CHANGED && device->sectors == 2, "missed a resize");
        dzfs_share_close(share);
    }
}

static void test_a_replaced_image_is_followed(void)
{
    static const char *const ways[] = {"mv new \"$IMAGE\"", "cp new \"$IMAGE\"",
                                       "cp -p new \"$IMAGE\"", "rm \"$IMAGE\"; cp new \"$IMAGE\""};
    for (size_t i = 0; i < 4 * COUNT_OF(ways); i++) {
        const char *path = paths[i % 2];
        struct dzfs_share *share = share_new(path);
        if (i / 2 % 2)
            REQUIRE(!dzfs_share_unlock(share));
        create(i % 3 ? "new.img" : "new.gz", SECTORS, 7);
        REQUIRE(!rename(i % 3 ? "new.img" : "new.gz", "new") && !setenv("IMAGE", path, 1));
        run_shell(ways[i / 4]);
        CHECK(lock(share) == DZFS_SHARE_REPLACED && byte_in(share, IN_TABLE) == 7, "case %zu", i);
        CHECK(!fill(dzfs_share_device(share), IN_DATA, 8), "cannot write");
        CHECK(!dzfs_share_unlock(share), "cannot store");
        dzfs_share_close(share);
        REQUIRE(!dzfs_share_open(path, 0, 0, &share));
        CHECK(byte_in(share, IN_TABLE) == 7 && byte_in(share, IN_DATA) == 8, "case %zu went astray",
              i);
        dzfs_share_close(share);
    }
}

static void test_a_write_to_an_image_that_has_gone_fails(void)
{
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        struct dzfs_share *share = share_new(paths[i]);
        struct dzfs_device *device = dzfs_share_device(share);
        create(paths[i], SECTORS, 7);
        int error = fill(device, IN_TABLE, 8);
        CHECK((error ? error : dzfs_device_sync(device)) == DZFS_E_REPLACED, "no error");
        CHECK(lock(share) == DZFS_SHARE_REPLACED && byte_in(share, IN_TABLE) == 7, "overwritten");

        REQUIRE(!rename(paths[i], "away"));
        CHECK(lock(share) == -ENOENT && !dzfs_share_is_locked(share), "a missing image");
        REQUIRE(!rename("away", paths[i]));
        CHECK(lock(share) == DZFS_SHARE_REPLACED, "it is back");
        dzfs_share_close(share);
    }
}

static void test_half_a_gzip_image_is_an_error_until_it_is_whole(void)
{
    struct dzfs_share *share = share_new("d.img.gz");
    create("new.gz", SECTORS, 7);
    run_shell("head -c 50 new.gz >d.img.gz");
    CHECK(lock(share) == DZFS_E_GZIP, "half");
    run_shell("tail -c +51 new.gz >>d.img.gz");
    CHECK(lock(share) == DZFS_SHARE_REPLACED && byte_in(share, IN_TABLE) == 7, "whole");
    dzfs_share_close(share);
}

static void test_a_gzip_sync_that_fails_can_be_taken_back(void)
{
    struct dzfs_share *share = share_new("d.img.gz");
    struct dzfs_device *device = dzfs_share_device(share);
    struct rlimit usual;
    signal(SIGXFSZ, SIG_IGN);
    REQUIRE(!getrlimit(RLIMIT_FSIZE, &usual) && !fill(device, IN_TABLE, 2));
    REQUIRE(!setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, usual.rlim_max}));
    int synced = dzfs_device_sync(device), reverted = dzfs_device_revert(device);
    int after_revert = byte_in(share, IN_TABLE), written = fill(device, IN_TABLE, 3);
    int unlocked = dzfs_share_unlock(share);
    REQUIRE(!setrlimit(RLIMIT_FSIZE, &usual));
    CHECK(synced == -EFBIG && !reverted && after_revert == 1, "revert");
    CHECK(!written && unlocked == -EFBIG, "unlock");
    CHECK(lock(share) == DZFS_SHARE_CHANGED && byte_in(share, IN_TABLE) == 1, "the write stayed");
    dzfs_share_close(share);
}

static int interrupt_self(void *context, int fd)
{
    (void)context, (void)fd;
    return raise(SIGINT);
}

static void test_a_signal_leaves_no_temporary_file(void)
{
    create("d.img.gz", SECTORS, 1);
    pid_t child = fork();
    if (child == 0) {
        struct stat status;
        int fd = open("d.img.gz", O_RDONLY), new_fd;
        signal(SIGINT, SIG_DFL);
        _exit(fd < 0 || fstat(fd, &status) ||
              dzfs_replace_file("d.img.gz", fd, &status, interrupt_self, NULL, &new_fd));
    }
    int status;
    glob_t found;
    CHECK(waitpid(child, &status, 0) == child && WIFSIGNALED(status), "it was not interrupted");
    CHECK(glob("d.img.gz?*", 0, NULL, &found) == GLOB_NOMATCH, "a file is left");
    globfree(&found);
}

static void test_times_are_not_trusted_within_their_step(void)
{
    static struct dzfs_version version;
    const int64_t second = 1000000000;
    struct stat fat = {.st_mode = S_IFREG, .st_mtim = {100, 0}, .st_ctim = {100, 0}};
    struct stat ticks = {.st_mode = S_IFREG, .st_mtim = {100, 4000000}, .st_ctim = {100, 4000000}};
    const struct {
        const struct stat *status;
        int64_t when;
        bool trusted;
    } cases[] = {{&fat, 101 * second, false},
                 {&fat, 103 * second, true},
                 {&ticks, 100 * second + 10000000, false},
                 {&ticks, 101 * second, true},
                 {&ticks, 99 * second, false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        dzfs_version_set_status(&version, cases[i].status, cases[i].when);
        CHECK(version.trusted == cases[i].trusted, "case %zu", i);
    }
}

/* A child that opens the image, and exits with 0 if it could. */
static pid_t start_other(void)
{
    pid_t child = fork();
    if (child == 0) {
        struct dzfs_device *device;
        _exit(dzfs_device_open("d.img", true, &device) || fill(device, IN_TABLE, 9));
    }
    return child;
}

static void test_an_active_holder_lets_others_in(void)
{
    struct dzfs_share *share = share_new("d.img");
    usleep(30000);
    CHECK(!dzfs_share_wanted(share), "wanted by nobody");
    pid_t child = start_other();
    int status;
    while (waitpid(child, &status, WNOHANG) == 0) {
        REQUIRE(lock(share) >= 0);
        if (dzfs_share_wanted(share))
            REQUIRE(!dzfs_share_unlock(share));
        usleep(100);
    }
    CHECK(status == 0 && lock(share) >= 0 && byte_in(share, IN_TABLE) == 9, "it was kept out");
    dzfs_share_close(share);
}

static void test_progress_keeps_others_waiting(void)
{
    struct dzfs_share *share = share_new("d.img");
    pid_t child = start_other();
    for (int i = 0; i < 23; i++) {
        usleep(100000);
        dzfs_share_show_progress(share);
    }
    int status;
    REQUIRE(!dzfs_share_unlock(share));
    CHECK(waitpid(child, &status, 0) == child && status == 0, "it gave up");
    dzfs_share_close(share);
}

/* Earlier releases take nothing but that lock. */
static void test_a_plain_flock_and_a_share_exclude_each_other(void)
{
    struct dzfs_share *share = share_new("d.img");
    enum dzfs_share_change change;
    int fd = open("d.img", O_RDONLY);
    REQUIRE(fd >= 0);
    CHECK(flock(fd, LOCK_SH | LOCK_NB) != 0, "beside a writer");
    REQUIRE(!dzfs_share_unlock(share) && !flock(fd, LOCK_SH | LOCK_NB));
    CHECK(!dzfs_share_try_lock(share, false, &change), "readers exclude each other");
    CHECK(dzfs_share_try_lock(share, true, &change) == DZFS_E_BUSY, "a writer beside a reader");
    close(fd);
    dzfs_share_close(share);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_a_locking_writers_change_is_seen),
        UNIT_TEST(test_a_replaced_image_is_followed),
        UNIT_TEST(test_a_write_to_an_image_that_has_gone_fails),
        UNIT_TEST(test_half_a_gzip_image_is_an_error_until_it_is_whole),
        UNIT_TEST(test_a_gzip_sync_that_fails_can_be_taken_back),
        UNIT_TEST(test_a_signal_leaves_no_temporary_file),
        UNIT_TEST(test_times_are_not_trusted_within_their_step),
        UNIT_TEST(test_an_active_holder_lets_others_in),
        UNIT_TEST(test_progress_keeps_others_waiting),
        UNIT_TEST(test_a_plain_flock_and_a_share_exclude_each_other),
    };
    enter_scratch_folder();
    return unit_run(tests, COUNT_OF(tests));
}
