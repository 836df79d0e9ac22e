/* The back ends: their bounds, their locks, and what they do with bad gzip data. */
#include "tests/dzfs/fixture.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

static void write_filled(struct dzfs_device *device, uint32_t number, uint8_t value)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    memset(sector, value, sizeof sector);
    REQUIRE(!dzfs_device_write(device, number, 1, sector));
}

static int last_byte(struct dzfs_device *device, uint32_t number)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    int error = dzfs_device_read(device, number, 1, sector);
    return error ? error : sector[sizeof sector - 1];
}

static void check_bounds(struct dzfs_device *device)
{
    uint8_t sectors[2 * DZFS_SECTOR_SIZE] = {0};
    uint32_t last = device->sectors - 1;
    write_filled(device, last, 7);
    CHECK(dzfs_device_write(device, last, 2, sectors) == DZFS_E_PAST_END, "wrote past the end");
    CHECK(dzfs_device_write(device, UINT32_MAX, 2, sectors) == DZFS_E_PAST_END, "wrapped round");
    CHECK(last_byte(device, last + 1) == DZFS_E_PAST_END, "read past the end");
    CHECK(last_byte(device, last) == 7, "a refused write changed a sector");
    CHECK(!dzfs_device_close(device), "close");
}

static void test_nothing_passes_the_end(void)
{
    struct dzfs_device *base, *device;
    REQUIRE(!dzfs_device_memory(DZFS_PARTITION_SECTORS + 10, &base));
    REQUIRE(!dzfs_device_overlay(base, &device));
    check_bounds(device);
    for (unsigned partition = 1; partition <= 2; partition++) {
        REQUIRE(!dzfs_device_partition(base, partition, &device));
        CHECK(device->sectors == (partition == 1 ? DZFS_PARTITION_SECTORS : 10), "window size");
        check_bounds(device);
    }
    CHECK(last_byte(base, DZFS_PARTITION_SECTORS + 9) == 7, "the window is in the wrong place");
    CHECK(dzfs_device_partition(base, 3, &device) == DZFS_E_PARTITION, "a third partition");
    CHECK(dzfs_device_resize(base, 512) == DZFS_E_FIXED_SIZE, "memory has no resize");
    check_bounds(base);

    static const char *const paths[] = {"bounds.img", "bounds.img.gz"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        REQUIRE(!dzfs_device_create(paths[i], 5000, &device));
        check_bounds(device);
        REQUIRE(!dzfs_device_open(paths[i], false, &device));
        CHECK(dzfs_device_bytes(device) == 5000 && last_byte(device, 8) == 7, "%s changed",
              paths[i]);
        CHECK(device->deferred == (i == 1), "only gzip defers its writes");
        CHECK(dzfs_device_write(device, 0, 0, "") == DZFS_E_READ_ONLY, "wrote read-only");
        dzfs_device_close(device);
        CHECK(dzfs_device_create(paths[i], 512, &device) == -EEXIST, "created twice");
        unlink(paths[i]);
    }
}

static void *use_overlay(void *base)
{
    struct dzfs_device *overlay;
    uint8_t sector[DZFS_SECTOR_SIZE] = {[DZFS_SECTOR_SIZE - 1] = 9};
    if (dzfs_device_overlay(base, &overlay))
        return NULL;
    bool good = true;
    for (uint32_t i = 1; i < overlay->sectors; i++)
        good = good && last_byte(overlay, i) == 0 && !dzfs_device_write(overlay, i, 1, sector) &&
               last_byte(overlay, i) == 9 && last_byte(overlay, 0) == 1;
    dzfs_device_close(overlay);
    return good ? base : NULL;
}

static void test_overlays(void)
{
    struct dzfs_device *base, *overlay;
    REQUIRE(!dzfs_device_memory(1000, &base));
    write_filled(base, 0, 1);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        REQUIRE(!pthread_create(&threads[i], NULL, use_overlay, base));
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *result;
        CHECK(!pthread_join(threads[i], &result) && result, "overlay %zu saw another's writes", i);
    }
    REQUIRE(!dzfs_device_overlay(base, &overlay));
    write_filled(overlay, 5, 2);
    CHECK(last_byte(base, 5) == 0, "the base changed");
    dzfs_device_close(overlay);
    dzfs_device_close(base);
}

/* The child holds the lock for a moment, as a mount's daemon does after umount has returned. */
static void test_lock_survives_fork_and_is_awaited(void)
{
    struct dzfs_device *device, *second;
    REQUIRE(!dzfs_device_create("lock.gz", 1024, &device) && !dzfs_device_sync(device));
    pid_t child = fork();
    if (child == 0) {
        usleep(100000);
        write_filled(device, 1, 3);
        _exit(chdir("/") != 0 || dzfs_device_close(device) != 0);
    }
    dzfs_device_abandon(device);
    REQUIRE(!dzfs_device_open("lock.gz", false, &device));
    CHECK(last_byte(device, 1) == 3, "opened the file that the writer was about to replace");
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0, "the child failed");

    CHECK(!dzfs_device_open("lock.gz", false, &second), "readers exclude each other");
    dzfs_device_close(second);
    CHECK(dzfs_device_open("lock.gz", true, &second) == DZFS_E_BUSY, "a writer beside a reader");
    dzfs_device_close(device);
    unlink("lock.gz");
}

static void add_member(const char *path, uint8_t value, size_t chunks)
{
    uint8_t chunk[65536];
    memset(chunk, value, sizeof chunk);
    gzFile file = gzopen(path, "ab1");
    REQUIRE(file);
    for (size_t i = 0; i < chunks; i++)
        REQUIRE(gzwrite(file, chunk, sizeof chunk) == sizeof chunk);
    REQUIRE(gzclose(file) == Z_OK);
}

static int open_error(const char *path)
{
    struct dzfs_device *device = NULL;
    int error = dzfs_device_open(path, false, &device);
    dzfs_device_close(device);
    return error;
}

static void test_gzip_members_and_damage(void)
{
    struct dzfs_device *device;
    struct stat status;
    add_member("two.gz", 1, 2);
    add_member("two.gz", 2, 1);
    REQUIRE(!stat("two.gz", &status) && !truncate("two.gz", status.st_size + 100));
    REQUIRE(!dzfs_device_open("two.gz", false, &device));
    CHECK(device->sectors == 384 && last_byte(device, 255) == 1 && last_byte(device, 256) == 2,
          "two members and padding");
    dzfs_device_close(device);
    for (off_t size = status.st_size - 1; size > status.st_size - 20; size--) {
        REQUIRE(!truncate("two.gz", size));
        CHECK(open_error("two.gz") == DZFS_E_GZIP, "truncated to %ld bytes", (long)size);
    }
    REQUIRE(!truncate("two.gz", 3));
    CHECK(open_error("two.gz") == DZFS_E_GZIP, "only the magic");
    unlink("two.gz");
}

static void test_gzip_is_replaced_whole(void)
{
    struct dzfs_device *device;
    struct stat before, after;
    add_member("real", 1, 1);
    REQUIRE(!chmod("real", 0640) && !symlink("real", "link") && !stat("real", &before));
    REQUIRE(!dzfs_device_open("link", true, &device));
    write_filled(device, 0, 1);
    CHECK(!dzfs_device_sync(device) && !stat("real", &after) && after.st_ino == before.st_ino,
          "rewritten with nothing changed");
    write_filled(device, 0, 2);
    CHECK(!dzfs_device_sync(device) && !stat("real", &after) && after.st_ino != before.st_ino,
          "written in place");
    REQUIRE(!stat("real", &after));
    CHECK(after.st_mode == before.st_mode && !lstat("link", &after) && S_ISLNK(after.st_mode),
          "the mode or the link is gone");
    write_filled(device, 0, 3);
    dzfs_device_abandon(device);
    REQUIRE(!dzfs_device_open("real", false, &device));
    CHECK(last_byte(device, 0) == 2, "an abandoned write was stored");
    dzfs_device_close(device);
    unlink("link");
    unlink("real");
}

static void test_only_files_and_block_devices(void)
{
    REQUIRE(!mkfifo("pipe", 0600));
    CHECK(open_error("pipe") == DZFS_E_NOT_IMAGE, "a pipe");
    CHECK(open_error(".") == -EISDIR, "a folder");
    CHECK(open_error("missing") == -ENOENT, "nothing");
    unlink("pipe");
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_nothing_passes_the_end),
        UNIT_TEST(test_overlays),
        UNIT_TEST(test_lock_survives_fork_and_is_awaited),
        UNIT_TEST(test_gzip_members_and_damage),
        UNIT_TEST(test_gzip_is_replaced_whole),
        UNIT_TEST(test_only_files_and_block_devices),
    };
    char folder[] = "/tmp/dzfs-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int status = unit_run(tests, COUNT_OF(tests));
    return rmdir(folder) == 0 ? status : 1; /* a temporary file left behind is a failure */
}
