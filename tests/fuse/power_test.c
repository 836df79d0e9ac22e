/* Each way that programs save a file, with the power cut and the medium failing at every write. */
#include "fuse/contents.h"
#include "fuse/names.h"
#include "fuse/sync.h"
#include "tests/dzfs/fixture.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#define TARGET "f1"
#define BACKUP "f1~"
#define OLD_SIZE 700
#define NEW_SIZE 1300
#define NEW_SEED 99
#define EDITOR 100

/* Writes the new contents in two pieces. */
static int fill(struct fs *fs, struct node *node, size_t offset)
{
    uint8_t data[NEW_SIZE];
    make_data(data, sizeof data, NEW_SEED);
    ssize_t count = fs_write(fs, node, offset, data, 1);
    if (count >= 0)
        count = fs_write(fs, node, offset + 1, data + 1, sizeof data - 1);
    return count < 0 ? (int)count : 0;
}

static int close_file(struct fs *fs, struct node *node, int error)
{
    if (!error)
        error = fs_flush(fs, node);
    fs_release(fs, node, O_WRONLY);
    return error;
}

static int create(struct fs *fs, const char *name, int flags)
{
    struct node *node;
    int error = fs_create(fs, name, flags | O_CREAT, 0600, EDITOR, &node);
    return error ? error : close_file(fs, node, fill(fs, node, 0));
}

static int write_at(struct fs *fs, int flags, size_t offset)
{
    struct node *node = fs_find(fs, TARGET);
    int error = fs_open(fs, node, flags);
    if (error)
        return error;
    if (!(flags & O_TRUNC))
        error = fs_flush(fs, node); /* a shell closes one descriptor first */
    return close_file(fs, node, error ? error : fill(fs, node, offset));
}

static int as_a_shell(struct fs *fs)
{
    return write_at(fs, O_WRONLY | O_TRUNC, 0);
}

static int by_overwriting(struct fs *fs)
{
    return write_at(fs, O_WRONLY, 100);
}

static int by_appending(struct fs *fs)
{
    return write_at(fs, O_WRONLY, OLD_SIZE);
}

static int through(struct fs *fs, const char *draft)
{
    int error = create(fs, draft, O_RDWR | O_EXCL);
    return error ? error : fs_rename(fs, draft, TARGET, true, EDITOR);
}

static int as_sed(struct fs *fs)
{
    return through(fs, "sedAb12Cd");
}

static int as_gio(struct fs *fs)
{
    return through(fs, ".goutputstream-Ab12Cd");
}

static int by_renaming_before_closing(struct fs *fs)
{
    struct node *node;
    int error = fs_create(fs, "x.tmp", O_WRONLY | O_CREAT, 0644, EDITOR, &node);
    if (error)
        return error;
    error = fill(fs, node, 0);
    return close_file(fs, node, error ? error : fs_rename(fs, "x.tmp", TARGET, true, EDITOR));
}

static int as_vim(struct fs *fs)
{
    int error = fs_rename(fs, TARGET, BACKUP, true, EDITOR);
    if (!error)
        error = create(fs, TARGET, O_WRONLY);
    return error ? error : fs_unlink(fs, BACKUP);
}

static const struct method {
    const char *name;
    int (*save)(struct fs *fs);
} methods[] = {
    {"shell", as_a_shell},    {"overwrite", by_overwriting},
    {"append", by_appending}, {"sed", as_sed},
    {"gio", as_gio},          {"early rename", by_renaming_before_closing},
    {"vim", as_vim},
};

/* With 3 files a temporary one shares the target's table sector, and with 16 it starts the next. */
static const uint32_t file_counts[] = {3, 16};

struct trial {
    const struct method *method;
    struct dzfs_device *device;
    dzfs_volume *volume;
    struct fs *fs;
    struct view before, after;
    size_t olds, news;
};

static void ignore(const void *context, const char *message)
{
    (void)context, (void)message;
}

static void begin(struct trial *trial, uint32_t files, bool eager)
{
    trial->device = make_disk(files + 2);
    fill_disk(trial->device, files, OLD_SIZE);
    guest_view(trial->device, &trial->before);
    trial->volume = open_disk(trial->device, DZFS_OPEN_LAZY);
    trial->fs = fs_new(trial->volume, &(struct fs_config){.eager = eager, .report = ignore});
    REQUIRE(trial->fs != NULL);
    faulty_start(trial->device);
}

static void end(struct trial *trial)
{
    fs_free(trial->fs);
    CU_ASSERT_EQUAL(dzfs_close(trial->volume), 0);
    CU_ASSERT_EQUAL(dzfs_device_close(trial->device), 0);
}

static void check_state(struct dzfs_device *state, void *context)
{
    static struct view view;
    struct trial *trial = context;
    guest_view(state, &view);
    for (size_t i = 0; i < trial->before.count; i++) {
        const struct view_file *file = &trial->before.files[i];
        if (strcmp(file->name, TARGET) != 0)
            CHECK(view_file_equal(view_find(&view, file->name), file), "%s harmed %s",
                  trial->method->name, file->name);
    }
    /* For as long as an editor's backup is there, that is the file. */
    const struct view_file *backup = view_find(&view, BACKUP);
    const struct view_file *file = backup ? backup : view_find(&view, TARGET);
    bool is_old = view_file_equal(file, view_find(&trial->before, TARGET));
    bool is_new = view_file_equal(file, view_find(&trial->after, TARGET));
    CHECK(is_old || is_new, "%s left neither old nor new", trial->method->name);
    trial->olds += is_old;
    trial->news += is_new;
}

/* Saves undisturbed, which shows what the new file is. The trial is left open. */
static void save_and_fsync(struct trial *trial, uint32_t files)
{
    begin(trial, files, false);
    CU_ASSERT_EQUAL(trial->method->save(trial->fs), 0);
    /* No more than a killed daemon would leave. */
    guest_view(trial->device, &trial->after);
    const struct view_file *file = view_find(&trial->after, TARGET);
    CHECK(file && file->sound && file->size >= NEW_SIZE && trial->after.count == files, "%s",
          trial->method->name);
    CU_ASSERT_EQUAL(fs_fsync(trial->fs, fs_find(trial->fs, TARGET)), 0);
    CU_ASSERT_FALSE(faulty_unsynced(trial->device));
}

static void for_each_trial(void (*run)(struct trial *trial, uint32_t files))
{
    static struct trial trial;
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        for (size_t j = 0; j < COUNT_OF(file_counts); j++) {
            trial.method = &methods[i];
            trial.olds = trial.news = 0;
            run(&trial, file_counts[j]);
        }
    }
}

static void cut_everywhere(struct trial *trial, uint32_t files)
{
    save_and_fsync(trial, files);
    faulty_each_cut(trial->device, check_state, trial);
    CU_ASSERT(trial->olds > 0 && trial->news > 0);
    end(trial);
}

static void a_power_cut_leaves_old_or_new(void)
{
    for_each_trial(cut_everywhere);
}

static void fail_everywhere(struct trial *trial, uint32_t files)
{
    save_and_fsync(trial, files);
    end(trial);
    bool failed = true;
    for (size_t steps = 0; failed; steps++) {
        begin(trial, files, false);
        faulty_fail_after(trial->device, steps);
        int error = trial->method->save(trial->fs);
        if (!error)
            error = fs_fsync(trial->fs, fs_root(trial->fs));
        failed = faulty_failed(trial->device);
        CHECK((error != 0) == failed, "%s: step %zu gave %d", trial->method->name, steps, error);
        faulty_fail_after(trial->device, SIZE_MAX / 2);
        CU_ASSERT_EQUAL(fs_finish(trial->fs, false), 0);
        check_state(trial->device, trial);
        end(trial);
    }
}

static void a_failed_write_is_reported_and_leaves_old_or_new(void)
{
    for_each_trial(fail_everywhere);
}

static void save_eagerly(struct trial *trial, uint32_t files)
{
    begin(trial, files, true);
    CU_ASSERT_EQUAL(trial->method->save(trial->fs), 0);
    CHECK(!faulty_unsynced(trial->device), "%s", trial->method->name);
    end(trial);
}

static void an_eager_mount_leaves_nothing_to_sync(void)
{
    for_each_trial(save_eagerly);
}

static void a_failed_background_sync_reaches_the_next_fsync(void)
{
    static struct trial trial;
    begin(&trial, 3, false);
    CU_ASSERT_EQUAL(create(trial.fs, "new", O_WRONLY), 0);
    CU_ASSERT(fs_is_unsynced(trial.fs));
    faulty_fail_after(trial.device, 0);
    fs_sync_in_background(trial.fs);
    CU_ASSERT_EQUAL(fs_fsync(trial.fs, fs_find(trial.fs, "new")), -EIO);
    end(&trial);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_power_cut_leaves_old_or_new),
        UNIT_TEST(a_failed_write_is_reported_and_leaves_old_or_new),
        UNIT_TEST(an_eager_mount_leaves_nothing_to_sync),
        UNIT_TEST(a_failed_background_sync_reaches_the_next_fsync),
    };
    return unit_run(tests, COUNT_OF(tests));
}
