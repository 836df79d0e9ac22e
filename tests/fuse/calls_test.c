/* System calls that no shell command makes, on the mounted folder that is the current directory. */
#include "tests/harness/unit.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define LIMIT 32768
#define FAILS_WITH(call, number) \
    CHECK((call) == -1 && errno == (number), "%s gave %s", #call, strerror(errno))

static int create(const char *name, const char *text)
{
    int file = open(name, O_RDWR | O_CREAT | O_TRUNC, 0644);
    REQUIRE(file >= 0);
    REQUIRE(write(file, text, strlen(text)) == (ssize_t)strlen(text));
    return file;
}

/* Reads past the kernel's cache, so that the bytes are the daemon's. */
static bool holds(int file, const void *data, size_t size)
{
    char actual[LIMIT + 1];
    REQUIRE(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0);
    return pread(file, actual, sizeof actual, 0) == (ssize_t)size &&
           memcmp(actual, data, size) == 0;
}

static bool name_holds(const char *name, const void *data, size_t size)
{
    int file = open(name, O_RDONLY);
    bool same = file >= 0 && holds(file, data, size);
    close(file);
    return same;
}

static struct stat status_of(int file)
{
    struct stat status;
    REQUIRE(fstat(file, &status) == 0);
    return status;
}

static void fstat_shows_the_size_before_close(void)
{
    int file = create("size", "12345");
    CU_ASSERT_EQUAL(status_of(file).st_size, 5);
    CU_ASSERT_EQUAL(close(file), 0);
}

static void holes_read_as_zeros(void)
{
    char expected[20001] = "ab";
    expected[20000] = 'z';
    int file = create("sparse", "abcdef");
    CU_ASSERT_EQUAL(ftruncate(file, 2), 0);
    CU_ASSERT_EQUAL(pwrite(file, "z", 1, 20000), 1);
    CU_ASSERT_EQUAL(close(file), 0);
    CU_ASSERT(name_holds("sparse", expected, sizeof expected));
}

static void a_write_stops_at_the_limit(void)
{
    int file = create("limit", "");
    CU_ASSERT_EQUAL(pwrite(file, "abcd", 4, LIMIT - 2), 2);
    FAILS_WITH(pwrite(file, "x", 1, LIMIT), EFBIG);
    FAILS_WITH(pwrite(file, "x", 1, (off_t)1 << 40), EFBIG);
    FAILS_WITH(ftruncate(file, (off_t)1 << 32), EFBIG);
    CU_ASSERT_EQUAL(status_of(file).st_size, LIMIT);
    CU_ASSERT_EQUAL(close(file), 0);
}

/* calls.sh looks for this file on the disk afterwards. */
static void a_mapping_outlives_its_descriptor(void)
{
    int file = create("mapped", "");
    CU_ASSERT_EQUAL(posix_fallocate(file, 0, 6), 0);
    char *map = mmap(NULL, 6, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    REQUIRE(map != MAP_FAILED);
    memset(map, 'a', 6);
    CU_ASSERT_EQUAL(msync(map, 6, MS_SYNC), 0);
    CU_ASSERT_EQUAL(close(file), 0);
    memset(map, 'b', 3);
    CU_ASSERT_EQUAL(munmap(map, 6), 0);
    CU_ASSERT(name_holds("mapped", "bbbaaa", 6));
}

static void an_unlinked_file_lives_while_open(void)
{
    close(create("doomed", "old"));
    int file = open("doomed", O_RDWR | O_APPEND);
    CU_ASSERT_EQUAL(unlink("doomed"), 0);
    int successor = create("doomed", "takes the slot");
    CU_ASSERT_EQUAL(fsync(successor), 0);
    CU_ASSERT(holds(file, "old", 3));
    CU_ASSERT_EQUAL(write(file, "er", 2), 2);
    CU_ASSERT_EQUAL(status_of(file).st_nlink, 0);
    CU_ASSERT_NOT_EQUAL(status_of(file).st_ino, status_of(successor).st_ino);
    CU_ASSERT(holds(file, "older", 5));
    CU_ASSERT_EQUAL(close(file) | close(successor), 0);
    CU_ASSERT(name_holds("doomed", "takes the slot", 14));
}

static void a_replaced_file_lives_while_open(void)
{
    close(create("target", "old"));
    int old = open("target", O_RDONLY);
    int new = create("source", "new");
    ino_t inode = status_of(new).st_ino;
    FAILS_WITH(renameat2(AT_FDCWD, "source", AT_FDCWD, "target", RENAME_NOREPLACE), EEXIST);
    FAILS_WITH(renameat2(AT_FDCWD, "source", AT_FDCWD, "target", RENAME_EXCHANGE), EINVAL);
    FAILS_WITH(rename("source", "a b"), EINVAL);
    CU_ASSERT_EQUAL(rename("source", "target"), 0);
    CU_ASSERT_EQUAL(write(new, "er", 2), 2);
    CU_ASSERT(holds(old, "old", 3));
    CU_ASSERT_EQUAL(status_of(new).st_ino, inode);
    CU_ASSERT_EQUAL(close(old) | close(new), 0);
    CU_ASSERT(name_holds("target", "newer", 5));
    FAILS_WITH(access("source", F_OK), ENOENT);
}

static void many_handles_share_one_file(void)
{
    int files[100];
    char expected[COUNT_OF(files)];
    for (size_t i = 0; i < COUNT_OF(files); i++)
        files[i] = open("shared", O_RDWR | O_CREAT | O_APPEND, 0644);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        expected[i] = (char)i;
        CU_ASSERT_EQUAL(write(files[i], &expected[i], 1), 1);
        CU_ASSERT(holds(files[COUNT_OF(files) - 1], expected, i + 1));
        CU_ASSERT_EQUAL(close(files[i]), 0);
    }
}

static void a_listing_survives_changes(void)
{
    enum {
        COUNT = 400 /* several of the kernel's and the C library's batches */
    };
    char name[16];
    for (int i = 0; i < COUNT; i++) {
        snprintf(name, sizeof name, "list%d", i);
        REQUIRE(mknod(name, S_IFREG | 0644, 0) == 0);
    }
    DIR *folder = opendir(".");
    REQUIRE(folder != NULL);
    int removed = 0;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (strncmp(entry->d_name, "list", 4) == 0)
            removed += CHECK(unlink(entry->d_name) == 0, "%s came twice", entry->d_name);
    closedir(folder);
    CU_ASSERT_EQUAL(removed, COUNT);
}

static void extended_attributes_follow_the_rules(void)
{
    char value[8];
    int file = create("x.txt", "");
    CU_ASSERT_EQUAL(fgetxattr(file, "user.dzfs.type", NULL, 0), 3);
    FAILS_WITH(fgetxattr(file, "user.dzfs.type", value, 2), ERANGE);
    FAILS_WITH(flistxattr(file, value, sizeof value), ERANGE);
    FAILS_WITH(fsetxattr(file, "user.dzfs.type", "BAS", 3, XATTR_CREATE), EEXIST);
    FAILS_WITH(fsetxattr(file, "user.dzfs.type", "BAS\0X", 5, 0), EINVAL);
    CU_ASSERT_EQUAL(fsetxattr(file, "user.dzfs.type", "BAS", 4, XATTR_REPLACE), 0);
    CU_ASSERT_EQUAL(write(file, "text", 4), 4);
    CU_ASSERT_EQUAL(fgetxattr(file, "user.dzfs.type", value, sizeof value), 3);
    CU_ASSERT_NSTRING_EQUAL(value, "BAS", 3);
    CU_ASSERT_EQUAL(close(file), 0);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(fstat_shows_the_size_before_close),
        UNIT_TEST(holes_read_as_zeros),
        UNIT_TEST(a_write_stops_at_the_limit),
        UNIT_TEST(a_mapping_outlives_its_descriptor),
        UNIT_TEST(an_unlinked_file_lives_while_open),
        UNIT_TEST(a_replaced_file_lives_while_open),
        UNIT_TEST(many_handles_share_one_file),
        UNIT_TEST(a_listing_survives_changes),
        UNIT_TEST(extended_attributes_follow_the_rules),
    };
    return unit_run(tests, COUNT_OF(tests));
}
