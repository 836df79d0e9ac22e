/* The file system's rules, without a mount. */
#include "fuse/contents.h"
#include "fuse/editors.h"
#include "fuse/names.h"
#include "fuse/properties.h"
#include "fuse/sync.h"
#include "tests/dzfs/fixture.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EDITOR 100
#define STRANGER 200
#define AS_CP (O_WRONLY | O_CREAT | O_EXCL)
#define AS_MKSTEMP (O_RDWR | O_CREAT | O_EXCL)

struct bench {
    struct dzfs_device *device;
    dzfs_volume *volume;
    struct fs *fs;
};

static void ignore(const void *context, const char *message)
{
    (void)context, (void)message;
}

static struct bench set_up(uint32_t slots)
{
    struct bench bench;
    bench.device = make_disk(slots);
    bench.volume = open_disk(bench.device, DZFS_OPEN_LAZY);
    bench.fs = fs_new(bench.volume, &(struct fs_config){.report = ignore});
    REQUIRE(bench.fs != NULL);
    return bench;
}

static void discard(struct bench *bench)
{
    fs_free(bench->fs);
    CU_ASSERT_EQUAL(dzfs_close(bench->volume), 0);
    CU_ASSERT_EQUAL(dzfs_device_close(bench->device), 0);
}

static void tear_down(struct bench *bench)
{
    CU_ASSERT_EQUAL(fs_finish(bench->fs, false), 0);
    discard(bench);
}

static struct node *make(struct fs *fs, const char *name, int flags, pid_t caller, const char *text)
{
    struct node *node;
    REQUIRE(fs_create(fs, name, flags, 0644, caller, &node) == 0);
    CU_ASSERT_EQUAL(fs_write(fs, node, 0, text, strlen(text)), (ssize_t)strlen(text));
    CU_ASSERT_EQUAL(fs_flush(fs, node), 0);
    fs_release(fs, node, flags);
    return node;
}

static bool on_disk(const struct bench *bench, const char *name, const char *text)
{
    struct dzfs_stat entry;
    char data[64];
    return dzfs_lookup(bench->volume, name, &entry) == 0 && entry.size == strlen(text) &&
           dzfs_read(bench->volume, entry.slot, data, entry.size) == 0 &&
           memcmp(data, text, entry.size) == 0;
}

static struct dzfs_meta meta_on_disk(const struct bench *bench, const char *name)
{
    struct dzfs_stat entry;
    REQUIRE(dzfs_lookup(bench->volume, name, &entry) == 0);
    return entry.meta;
}

static void set_load(struct fs *fs, struct node *node, const char *address)
{
    CU_ASSERT_EQUAL(fs_set_xattr(fs, node, "user.dzfs.load", address, strlen(address), 0), 0);
}

static void only_known_patterns_are_temporary(void)
{
    static const struct {
        const char *name;
        int flags;
        enum temporary kind;
    } cases[] = {
        {".fourteen-chars.swp", AS_CP, TEMPORARY_SWAP},
        {".fourteen-chars.swx", AS_CP, TEMPORARY_SWAP},
        {".fourteen-chars.swa", AS_CP, TEMPORARY_SWAP},
        {".fourteen-chars.kate-swp", AS_CP, TEMPORARY_SWAP},
        {"#fourteen-chars#", AS_CP, TEMPORARY_SWAP},
        {".#fourteen-chars", AS_CP, TEMPORARY_SWAP},
        {".goutputstream-IT6F03", AS_CP, TEMPORARY_DRAFT},
        {".fourteen-chars.LhQbuf", AS_CP, TEMPORARY_DRAFT},
        {".fourteen-chars.lhqbuf", AS_MKSTEMP, TEMPORARY_DRAFT},
        {"fourteen-chars.LhQbuf", AS_MKSTEMP, TEMPORARY_DRAFT},
        {"results.old2023", AS_CP, TEMPORARY_NONE},
        {"fourteen-chars.options", AS_CP, TEMPORARY_NONE},
        {".fourteen-chars.config", AS_CP, TEMPORARY_NONE},
        {"fourteen-chars.202311", AS_CP, TEMPORARY_NONE},
        {".fifteen-chars-x.swp", AS_MKSTEMP, TEMPORARY_NONE},
        {".fifteen-chars-x.LhQbuf", AS_MKSTEMP, TEMPORARY_NONE},
        {"fourteen-chars~", AS_MKSTEMP, TEMPORARY_NONE},
        {"fourteen-chars.tmp", AS_CP, TEMPORARY_DRAFT},
        {"fifteen-chars-x.tmp", AS_CP, TEMPORARY_NONE},
        {"fourteen-chars.oLhQbuf", AS_CP, TEMPORARY_DRAFT},
        {"fourteen-chars.oLhQbuf", O_WRONLY | O_CREAT | O_TRUNC, TEMPORARY_NONE},
        {"Unconfirmed 123456.crdownload", AS_CP, TEMPORARY_DRAFT},
    };
    struct editors *editors = editors_new();
    REQUIRE(editors != NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK(editors_hold(editors, cases[i].name, cases[i].flags, 0) == cases[i].kind, "%s",
              cases[i].name);
    free(editors);
}

/* Once in 26 times, patch's six random characters have no capital among them. */
static void an_invented_name_is_told_from_a_given_one(void)
{
    static const char name[] = "fourteen-chars.oabc123";
    struct editors *editors = editors_new();
    REQUIRE(editors != NULL);
    editors_look_up(editors, "fourteen-chars", EDITOR);
    CU_ASSERT(editors_look_up(editors, name, EDITOR) && editors_look_up(editors, name, STRANGER));
    CU_ASSERT_EQUAL(editors_hold(editors, name, AS_CP, EDITOR), TEMPORARY_DRAFT);
    CU_ASSERT_EQUAL(editors_hold(editors, name, AS_CP, STRANGER), TEMPORARY_NONE);
    editors_look_up(editors, name, EDITOR);
    CU_ASSERT_EQUAL(editors_hold(editors, name, AS_CP, EDITOR), TEMPORARY_NONE);
    free(editors);
}

static void held_files_have_limits(void)
{
    struct bench bench = set_up(4);
    struct fs *fs = bench.fs;
    struct node *swap = make(fs, ".fourteen-chars.swp", AS_CP, EDITOR, "");
    struct node *draft = make(fs, ".goutputstream-AAAAAA", AS_CP, EDITOR, "");
    CU_ASSERT_EQUAL(fs_truncate(fs, draft, DZFS_FILE_MAX + 1), -EFBIG);
    CU_ASSERT_EQUAL(fs_truncate(fs, swap, FS_SWAP_MAX + 1), -EFBIG);
    CU_ASSERT_EQUAL(fs_truncate(fs, swap, FS_SWAP_MAX), 0);
    CU_ASSERT_EQUAL(fs_rename(fs, ".fourteen-chars.swp", "a", true, EDITOR), -EFBIG);

    char name[32];
    for (int i = 1; i < FS_SWAP_FILES; i++) {
        snprintf(name, sizeof name, ".fourteen-%05d.swp", i);
        make(fs, name, AS_CP, EDITOR, "text");
    }
    struct node *node;
    CU_ASSERT_EQUAL(fs_create(fs, ".fourteen-BBBBB.swp", AS_CP, 0644, EDITOR, &node), -ENOSPC);
    CU_ASSERT_EQUAL(fs_rename(fs, name, "a.bas", true, EDITOR), 0);
    CU_ASSERT(on_disk(&bench, "a.bas", "text"));
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "a.bas").type, DZFS_TYPE_BAS);
    make(fs, ".fourteen-BBBBB.swp", AS_CP, EDITOR, "");
    CU_ASSERT_EQUAL(fs_unlink(fs, ".fourteen-chars.swp"), 0);
    make(fs, ".fourteen-CCCCC.swp", AS_CP, EDITOR, "");
    CU_ASSERT_EQUAL(fs_finish(fs, false), -ENOSPC); /* four slots cannot keep them all */
    CU_ASSERT(on_disk(&bench, "a.bas", "text") && on_disk(&bench, "unsaved-3", "text"));
    discard(&bench);
}

static void a_stand_in_gives_way(void)
{
    struct bench bench = set_up(8);
    struct fs *fs = bench.fs;
    make(fs, "calendar.bin.part", AS_CP, EDITOR, "draft");
    CU_ASSERT(on_disk(&bench, "unsaved-1", "draft") && !fs_find(fs, "unsaved-1"));
    make(fs, "unsaved-1", AS_CP, STRANGER, "created");
    make(fs, "a", AS_CP, STRANGER, "renamed");
    CU_ASSERT_EQUAL(fs_rename(fs, "a", "unsaved-2", false, STRANGER), 0);
    CU_ASSERT(on_disk(&bench, "unsaved-3", "draft"));
    CU_ASSERT_EQUAL(fs_rename(fs, "calendar.bin.part", "calendar.bin", false, EDITOR), 0);
    CU_ASSERT(on_disk(&bench, "unsaved-1", "created") && on_disk(&bench, "unsaved-2", "renamed"));
    CU_ASSERT(on_disk(&bench, "calendar.bin", "draft") && !on_disk(&bench, "unsaved-3", "draft"));
    tear_down(&bench);
}

static void a_held_file_replaces_another_with_one_free_block(void)
{
    struct bench bench = set_up(17);
    char name[16];
    for (int i = 0; i < 16; i++) { /* so that the two entries are in different sectors */
        snprintf(name, sizeof name, "f%d", i);
        make(bench.fs, name, AS_CP, EDITOR, "old");
    }
    make(bench.fs, ".goutputstream-AAAAAA", AS_CP, EDITOR, "new");
    CU_ASSERT_EQUAL(fs_rename(bench.fs, ".goutputstream-AAAAAA", "f0", true, EDITOR), 0);
    CU_ASSERT(on_disk(&bench, "f0", "new") && !on_disk(&bench, "unsaved-1", "new"));
    tear_down(&bench);
}

static void a_name_that_fits_is_stored(void)
{
    struct bench bench = set_up(4);
    make(bench.fs, ".a.swp", AS_CP, EDITOR, "mine");
    make(bench.fs, ".a.LhQbuf", AS_MKSTEMP, EDITOR, "rsync's");
    make(bench.fs, ".b.swp", AS_MKSTEMP, EDITOR, "vim's");
    CU_ASSERT(on_disk(&bench, ".a.swp", "mine"));
    CU_ASSERT(on_disk(&bench, ".a.LhQbuf", "rsync's"));
    CU_ASSERT_FALSE(on_disk(&bench, ".b.swp", "vim's"));
    CU_ASSERT_EQUAL(fs_rename(bench.fs, ".a.swp", ".b.swp", true, EDITOR), 0);
    CU_ASSERT(on_disk(&bench, ".b.swp", "mine"));
    tear_down(&bench);
}

static void a_stored_file_never_takes_a_held_name(void)
{
    struct bench bench = set_up(4);
    make(bench.fs, "a", AS_CP, EDITOR, "text");
    make(bench.fs, ".goutputstream-AAAAAA", AS_CP, EDITOR, "");
    CU_ASSERT_EQUAL(fs_rename(bench.fs, "a", ".goutputstream-AAAAAA", true, EDITOR), -ENAMETOOLONG);
    CU_ASSERT_EQUAL(fs_rename(bench.fs, ".goutputstream-AAAAAA", ".goutputstream-BBBBBB", true, 0),
                    0);
    CU_ASSERT_EQUAL(fs_rename(bench.fs, ".goutputstream-BBBBBB", "fifteen-chars-x", true, 0),
                    -ENAMETOOLONG);
    CU_ASSERT(on_disk(&bench, "a", "text"));
    tear_down(&bench);
}

static void the_last_slot_stays_with_the_file_it_was_promised_to(void)
{
    struct bench bench = set_up(2);
    struct fs *fs = bench.fs;
    struct node *node = make(fs, "a", AS_CP, EDITOR, "old");
    make(fs, ".fourteen-chars.swp", AS_CP, EDITOR, "notes");
    CU_ASSERT_EQUAL(fs_open(fs, node, O_WRONLY), 0);
    CU_ASSERT_EQUAL(fs_write(fs, node, 0, "new", 3), 3);
    struct node *other;
    CU_ASSERT_EQUAL(fs_create(fs, "b", AS_CP, 0644, EDITOR, &other), -ENOSPC);
    CU_ASSERT_EQUAL(fs_rename(fs, ".fourteen-chars.swp", "b", true, EDITOR), -ENOSPC);
    CU_ASSERT_EQUAL(fs_flush(fs, node), 0);
    fs_release(fs, node, O_WRONLY);
    CU_ASSERT(on_disk(&bench, "a", "new"));

    /* A new file has the slot from its open(), though it is not stored until its close(). */
    struct node *third;
    REQUIRE(fs_create(fs, "b", AS_CP, 0644, EDITOR, &other) == 0);
    CU_ASSERT_EQUAL(fs_create(fs, "c", AS_CP, 0644, EDITOR, &third), -ENOSPC);
    CU_ASSERT_EQUAL(fs_open(fs, node, O_WRONLY | O_TRUNC), -ENOSPC);
    fs_release(fs, other, O_WRONLY);
    CU_ASSERT(on_disk(&bench, "a", "new") && on_disk(&bench, "b", ""));
    CU_ASSERT_EQUAL(fs_unlink(fs, ".fourteen-chars.swp"), 0);
    tear_down(&bench);
}

static void an_emptied_file_is_stored_by_its_close(void)
{
    struct bench bench = set_up(2);
    struct node *node = make(bench.fs, "a", AS_CP, EDITOR, "old");
    CU_ASSERT_EQUAL(fs_open(bench.fs, node, O_WRONLY | O_TRUNC), 0);
    CU_ASSERT(on_disk(&bench, "a", "old"));
    CU_ASSERT_EQUAL(fs_flush(bench.fs, node), 0);
    CU_ASSERT(on_disk(&bench, "a", ""));
    fs_release(bench.fs, node, O_WRONLY);
    tear_down(&bench);
}

static void only_a_save_inherits_properties(void)
{
    struct bench bench = set_up(8);
    struct fs *fs = bench.fs;
    set_load(fs, make(fs, "a", AS_CP, EDITOR, "old"), "5000");
    CU_ASSERT_EQUAL(fs_rename(fs, "a", "a~", true, EDITOR), 0);
    make(fs, "a", AS_CP, STRANGER, "unrelated");
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "a").load, DZFS_FREE_RAM);

    CU_ASSERT_EQUAL(fs_rename(fs, "a", "a~", true, STRANGER), 0);
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "a~").load, DZFS_FREE_RAM);

    set_load(fs, make(fs, "b", AS_CP, EDITOR, "old"), "5000");
    set_load(fs, make(fs, "b.tmp", AS_CP, EDITOR, "new"), "6000");
    CU_ASSERT_EQUAL(fs_rename(fs, "b.tmp", "b", true, EDITOR), 0);
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "b").load, 0x6000);

    make(fs, "c.txt", AS_CP, EDITOR, "text");
    CU_ASSERT_EQUAL(fs_rename(fs, "c.txt", "c", true, EDITOR), 0);
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "c").type, DZFS_TYPE_TXT);
    tear_down(&bench);
}

/* Shows the volume afresh, with no file in memory. */
static struct fs *remount(struct bench *bench, struct fs_config config)
{
    CU_ASSERT_EQUAL(fs_finish(bench->fs, false), 0);
    fs_free(bench->fs);
    config.report = ignore;
    bench->fs = fs_new(bench->volume, &config);
    REQUIRE(bench->fs != NULL);
    return bench->fs;
}

static void held_files_are_kept_at_the_end(void)
{
    struct bench bench = set_up(8);
    make(bench.fs, "unsaved-1", AS_CP, EDITOR, "earlier");
    make(bench.fs, ".project.202311", AS_CP, EDITOR, "mine");
    make(bench.fs, ".a.swp", AS_MKSTEMP, EDITOR, "vim's");
    remount(&bench, (struct fs_config){0});
    CU_ASSERT(on_disk(&bench, "unsaved-1", "earlier"));
    CU_ASSERT(on_disk(&bench, "unsaved-2", "mine"));
    CU_ASSERT(on_disk(&bench, ".a.swp", "vim's"));
    tear_down(&bench);
}

static void an_unmount_may_overtake_a_release(void)
{
    struct bench bench = set_up(4);
    struct node *closed = make(bench.fs, "mapped", AS_CP, EDITOR, "old");
    struct node *open = make(bench.fs, "open", AS_CP, EDITOR, "old");
    CU_ASSERT_EQUAL(fs_open(bench.fs, closed, O_RDWR) | fs_open(bench.fs, open, O_RDWR), 0);
    CU_ASSERT_EQUAL(fs_flush(bench.fs, closed), 0);
    CU_ASSERT_EQUAL(fs_write(bench.fs, closed, 0, "new", 3), 3);
    CU_ASSERT_EQUAL(fs_write(bench.fs, open, 0, "n", 1), 1);
    remount(&bench, (struct fs_config){0});
    CU_ASSERT(on_disk(&bench, "mapped", "new"));
    CU_ASSERT(on_disk(&bench, "open", "old"));
    tear_down(&bench);
}

static void syncing_the_folder_retries_a_failed_close(void)
{
    struct bench bench = set_up(4);
    struct node *node = make(bench.fs, "a", AS_CP, EDITOR, "old");
    CU_ASSERT_EQUAL(fs_open(bench.fs, node, O_WRONLY), 0);
    CU_ASSERT_EQUAL(fs_write(bench.fs, node, 0, "new", 3), 3);
    faulty_fail_after(bench.device, 0);
    fs_release(bench.fs, node, O_WRONLY);
    CU_ASSERT(on_disk(&bench, "a", "old"));
    CU_ASSERT_EQUAL(fs_fsync(bench.fs, fs_root(bench.fs)), 0);
    CU_ASSERT(on_disk(&bench, "a", "new"));
    tear_down(&bench);
}

static void an_eager_mount_syncs_a_file_that_a_reader_creates(void)
{
    struct bench bench = set_up(4);
    struct fs *fs = remount(&bench, (struct fs_config){.eager = true});
    faulty_start(bench.device);
    struct node *node;
    REQUIRE(fs_create(fs, "lock", O_RDONLY | O_CREAT, 0644, EDITOR, &node) == 0);
    CU_ASSERT(faulty_writes(bench.device) > 0 && !faulty_unsynced(bench.device));
    fs_release(fs, node, O_RDONLY);
    tear_down(&bench);
}

/* The kernel makes most of these checks first, but fs.h promises them too. */
static void refusals_are_exact(void)
{
    struct bench bench = set_up(4);
    struct fs *fs = bench.fs;
    struct node *node = make(fs, "a", AS_CP, EDITOR, "text");
    make(fs, "b", AS_CP, EDITOR, "");
    CU_ASSERT_EQUAL(fs_create(fs, "a", AS_CP, 0644, EDITOR, &node), -EEXIST);
    CU_ASSERT_EQUAL(fs_unlink(fs, "c"), -ENOENT);
    CU_ASSERT_EQUAL(fs_rename(fs, "c", "a", true, EDITOR), -ENOENT);
    CU_ASSERT_EQUAL(fs_rename(fs, "b", "a", false, EDITOR), -EEXIST);
    CU_ASSERT_EQUAL(fs_rename(fs, "a", "a", true, EDITOR), 0);

    fs = remount(&bench, (struct fs_config){.read_only = true});
    node = fs_find(fs, "a");
    CU_ASSERT_EQUAL(fs_open(fs, node, O_WRONLY), -EROFS);
    CU_ASSERT_EQUAL(fs_truncate(fs, node, 1), -EROFS);
    CU_ASSERT_EQUAL(fs_chmod(fs, node, 0), -EROFS);
    CU_ASSERT_EQUAL(fs_create(fs, "c", AS_CP, 0644, EDITOR, &node), -EROFS);
    CU_ASSERT_EQUAL(fs_unlink(fs, "a"), -EROFS);
    CU_ASSERT_EQUAL(fs_rename(fs, "a", "c", true, EDITOR), -EROFS);
    CU_ASSERT(on_disk(&bench, "a", "text"));
    tear_down(&bench);
}

static void a_failed_change_of_properties_changes_nothing(void)
{
    struct bench bench = set_up(4);
    struct node *node = make(bench.fs, "a", AS_CP, EDITOR, "text");
    struct stat status;
    faulty_fail_after(bench.device, 0);
    CU_ASSERT_EQUAL(fs_chmod(bench.fs, node, 0444), -EIO);
    fs_stat(bench.fs, node, &status);
    CU_ASSERT(status.st_mode & S_IWUSR);
    CU_ASSERT_EQUAL(meta_on_disk(&bench, "a").attributes, 0);
    tear_down(&bench);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(only_known_patterns_are_temporary),
        UNIT_TEST(an_invented_name_is_told_from_a_given_one),
        UNIT_TEST(held_files_have_limits),
        UNIT_TEST(a_stand_in_gives_way),
        UNIT_TEST(a_held_file_replaces_another_with_one_free_block),
        UNIT_TEST(a_name_that_fits_is_stored),
        UNIT_TEST(a_stored_file_never_takes_a_held_name),
        UNIT_TEST(the_last_slot_stays_with_the_file_it_was_promised_to),
        UNIT_TEST(an_emptied_file_is_stored_by_its_close),
        UNIT_TEST(only_a_save_inherits_properties),
        UNIT_TEST(held_files_are_kept_at_the_end),
        UNIT_TEST(an_unmount_may_overtake_a_release),
        UNIT_TEST(syncing_the_folder_retries_a_failed_close),
        UNIT_TEST(an_eager_mount_syncs_a_file_that_a_reader_creates),
        UNIT_TEST(refusals_are_exact),
        UNIT_TEST(a_failed_change_of_properties_changes_nothing),
    };
    return unit_run(tests, COUNT_OF(tests));
}
