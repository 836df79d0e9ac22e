/* Cuts the power at every write of every change, and fails every write and sync in turn. */
#include "tests/dzfs/fixture.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS 40
#define SIZE 700 /* two sectors, so that a torn file shows */

struct scenario {
    const char *name;
    uint32_t files; /* f0, f1 and so on, there from the start */
    unsigned flags;
    void (*prepare)(struct dzfs_device *device); /* optional */
    int (*change)(dzfs_volume *volume);
    int (*then)(dzfs_volume *volume); /* optional, with no sync before it */
    const char *moved;                /* a file whose bytes must stay under some name */
    const char *loose;                /* a new file that a lazy volume may leave wrong */
};

struct trial {
    const struct scenario *scenario;
    struct view before, between, after, seen, again;
};

static bool has_content(const struct view *view, const struct view_file *file)
{
    for (size_t i = 0; i < view->count; i++)
        if (view_file_equal(&view->files[i], file))
            return true;
    return false;
}

static void check_old_or_new(const struct trial *trial)
{
    const struct scenario *scenario = trial->scenario;
    const struct view *views[] = {&trial->before, &trial->after, &trial->seen};
    for (size_t v = 0; v < 3; v++) {
        for (size_t i = 0; i < views[v]->count; i++) {
            const char *name = views[v]->files[i].name;
            const struct view_file *file = view_find(&trial->seen, name);
            CHECK(view_file_equal(file, view_find(&trial->before, name)) ||
                      view_file_equal(file, view_find(&trial->between, name)) ||
                      view_file_equal(file, view_find(&trial->after, name)) ||
                      (scenario->loose && strcmp(name, scenario->loose) == 0),
                  "%s: %s is neither old nor new", scenario->name, name);
        }
    }
    if (scenario->moved)
        CHECK(has_content(&trial->seen, view_find(&trial->before, scenario->moved)),
              "%s: %s is lost", scenario->name, scenario->moved);
}

static void check_unchanged(struct trial *trial, struct dzfs_device *state, const char *by)
{
    guest_view(state, &trial->again);
    CHECK(view_equal(&trial->seen, &trial->again), "%s: %s changed a file", trial->scenario->name,
          by);
}

/* The next command must cope, whichever it is, and leave no trace of the interruption. */
static void check_next_command(struct trial *trial, struct dzfs_device *state)
{
    struct dzfs_device *copy;
    REQUIRE(!dzfs_device_overlay(state, &copy));
    dzfs_volume *volume = open_disk(copy, 0);
    library_view(volume, &trial->again);
    CHECK(view_equal(&trial->seen, &trial->again), "%s: libdzfs and dzOS disagree",
          trial->scenario->name);
    CHECK(count_problems(volume, true) == 0, "%s: fsck finds errors", trial->scenario->name);
    int error = put_file(volume, "next", SIZE, 99);
    CHECK(error == DZFS_E_FULL || (!error && !dzfs_remove(volume, "next")), "%s: put: %s",
          trial->scenario->name, dzfs_strerror(error));
    REQUIRE(!dzfs_close(volume));
    check_unchanged(trial, copy, "the next put");
    dzfs_device_abandon(copy);
}

static void check_state(struct dzfs_device *state, void *context)
{
    struct trial *trial = context;
    guest_view(state, &trial->seen);
    check_old_or_new(trial);
    check_next_command(trial, state);
    guest_scribble(state);
    check_unchanged(trial, state, "dzOS's next save");

    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(state, 0);
    CHECK(!dzfs_repair(volume, &report) && count_problems(volume, false) == 0, "%s: not repaired",
          trial->scenario->name);
    REQUIRE(!dzfs_close(volume));
    free(report.problems);
    check_unchanged(trial, state, "the repair");
}

static struct dzfs_device *set_up(const struct scenario *scenario)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, scenario->files, SIZE);
    if (scenario->prepare)
        scenario->prepare(device);
    faulty_start(device);
    return device;
}

static int perform(const struct scenario *scenario, struct dzfs_device *device,
                   struct view *between)
{
    dzfs_volume *volume = open_disk(device, scenario->flags);
    int error = scenario->change(volume);
    if (between)
        library_view(volume, between);
    if (!error && scenario->then)
        error = scenario->then(volume);
    int closing = dzfs_close(volume);
    return error ? error : closing;
}

static void fail_each_step(struct trial *trial)
{
    for (size_t step = 0;; step++) {
        struct dzfs_device *device = set_up(trial->scenario);
        faulty_fail_after(device, step);
        int error = perform(trial->scenario, device, NULL);
        bool failed = faulty_failed(device);
        CHECK(error == (failed ? -EIO : 0), "%s: step %zu gives %d", trial->scenario->name, step,
              error);
        if (failed)
            check_state(device, trial);
        dzfs_device_abandon(device);
        if (!failed)
            return;
    }
}

static void run_scenarios(const struct scenario *scenarios, size_t count)
{
    struct trial *trial = malloc(sizeof *trial);
    REQUIRE(trial);
    for (size_t i = 0; i < count; i++) {
        trial->scenario = &scenarios[i];
        struct dzfs_device *device = set_up(trial->scenario);
        guest_view(device, &trial->before);
        CHECK(perform(trial->scenario, device, &trial->between) == 0, "%s fails",
              trial->scenario->name);
        CHECK(!faulty_unsynced(device), "%s is not synced", trial->scenario->name);
        guest_view(device, &trial->after);
        size_t states = faulty_each_cut(device, check_state, trial);
        printf("# %s: %zu states\n", trial->scenario->name, states);
        CHECK(states >= 2, "%s wrote nothing", trial->scenario->name);
        dzfs_device_abandon(device);
        fail_each_step(trial);
    }
    free(trial);
}

static void remove_files(struct dzfs_device *device, const char *const *names)
{
    dzfs_volume *volume = open_disk(device, 0);
    for (; *names; names++)
        REQUIRE(!dzfs_remove(volume, *names));
    REQUIRE(!dzfs_close(volume));
}

static void without_f1(struct dzfs_device *device)
{
    remove_files(device, (const char *[]){"f1", NULL});
}

static void with_gaps(struct dzfs_device *device)
{
    remove_files(device, (const char *[]){"f12", "f14", "f15", "f19", NULL});
}

static void without_last(struct dzfs_device *device)
{
    remove_files(device, (const char *[]){"f15", "f16", "f17", NULL});
}

static void with_junk(struct dzfs_device *device)
{
    uint8_t junk[2 * DZFS_SECTOR_SIZE];
    memset(junk, 0xE5, sizeof junk);
    poke_entry(device, 16, 0, junk, sizeof junk);
}

static int put_new(dzfs_volume *volume)
{
    return put_file(volume, "new", SIZE, 100);
}

static int put_three(dzfs_volume *volume)
{
    int error = put_file(volume, "a", SIZE, 100);
    if (!error && !(error = put_file(volume, "b", SIZE, 101)))
        error = put_file(volume, "c", SIZE, 102);
    return error;
}

static void test_put(void)
{
    static const struct scenario scenarios[] = {
        {"put", 3, .change = put_new},
        {"put in a deleted slot", 3, .prepare = without_f1, .change = put_new},
        {"put before junk", 15, .prepare = with_junk, .change = put_new},
        {"put across table sectors", 14, DZFS_OPEN_BATCH, .change = put_three},
        {"put into junk", 14, DZFS_OPEN_BATCH, .prepare = with_junk, .change = put_three},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

static int replace_f0(dzfs_volume *volume)
{
    return put_file(volume, "f0", SIZE + 500, 100);
}

static int append_to_f0(dzfs_volume *volume)
{
    return put_file(volume, "f0", SIZE + 900, 0);
}

static int shorten_f0(dzfs_volume *volume)
{
    return put_file(volume, "f0", 10, 0);
}

static void test_replace(void)
{
    static const struct scenario scenarios[] = {
        {"replace", 3, .change = replace_f0},
        {"replace through the next table sector", 16, .change = replace_f0},
        {"replace before junk", 15, .prepare = with_junk, .change = replace_f0},
        {"replace through a deleted slot", SLOTS, .prepare = without_f1, .change = replace_f0},
        {"append on a full disk", SLOTS, .change = append_to_f0},
        {"shorten on a full disk", SLOTS, .change = shorten_f0},
        {"lazy replace", 18, DZFS_OPEN_LAZY, .change = replace_f0},
        {"lazy append", 3, DZFS_OPEN_LAZY, .change = append_to_f0},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

static int remove_two(dzfs_volume *volume)
{
    int error = dzfs_remove(volume, "f1");
    return error ? error : dzfs_remove(volume, "f17");
}

static int rename_plain(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f1", "new", 0);
}

static int rename_nearby(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f1", "f0", DZFS_REPLACE);
}

static int rename_up(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f1", "f17", DZFS_REPLACE);
}

static int rename_down(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f17", "f1", DZFS_REPLACE);
}

static int undelete(dzfs_volume *volume)
{
    return dzfs_undelete(volume, "~1", "back");
}

static void test_remove_and_rename(void)
{
    static const struct scenario scenarios[] = {
        {"rm", 18, DZFS_OPEN_BATCH, .change = remove_two},
        {"mv", 3, .change = rename_plain, .moved = "f1"},
        {"mv over a neighbour", SLOTS, .change = rename_nearby, .moved = "f1"},
        {"mv over a later file", 18, .change = rename_up, .moved = "f1"},
        {"mv over an earlier file", 18, .change = rename_down, .moved = "f17"},
        {"lazy mv over a file", 18, DZFS_OPEN_LAZY, .change = rename_down, .moved = "f17"},
        {"undelete", 3, .prepare = without_f1, .change = undelete},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

static int remove_f1(dzfs_volume *volume)
{
    return dzfs_remove(volume, "f1");
}

static int remove_f17(dzfs_volume *volume)
{
    return dzfs_remove(volume, "f17");
}

static int copy_f1(dzfs_volume *volume)
{
    return put_file(volume, "new", SIZE, 1);
}

static int rename_new(dzfs_volume *volume)
{
    return dzfs_rename(volume, "new", "f1", DZFS_REPLACE);
}

static int empty_f0(dzfs_volume *volume)
{
    return put_file(volume, "f0", 0, 0);
}

static int rename_over_f0(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f17", "f0", DZFS_REPLACE);
}

static int back_up_f17(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f17", "f17~", 0);
}

static int rename_to_f17(dzfs_volume *volume)
{
    return dzfs_rename(volume, "f1", "f17", 0);
}

static int undelete_as_f17(dzfs_volume *volume)
{
    return dzfs_undelete(volume, "~1", "f17");
}

static void test_lazy_volume_protects_old_files(void)
{
    static const struct scenario scenarios[] = {
        {"reuse a block", 3, DZFS_OPEN_LAZY, NULL, remove_f1, put_new, .loose = "new"},
        {"borrow a freed block", SLOTS, DZFS_OPEN_LAZY, NULL, remove_f17, .then = replace_f0},
        {"save by rename", 3, DZFS_OPEN_LAZY, NULL, put_new, rename_new, .loose = "new"},
        {"save by a far rename", 17, DZFS_OPEN_LAZY, NULL, put_new, rename_new, .loose = "new"},
        {"copy and delete", 17, DZFS_OPEN_LAZY, NULL, copy_f1, remove_f1, "f1", "new"},
        {"empty and refill", 3, DZFS_OPEN_LAZY, NULL, empty_f0, .then = replace_f0},
        {"mv over an empty file", 18, DZFS_OPEN_LAZY, NULL, empty_f0, rename_over_f0,
         .moved = "f17"},
        {"reuse a name", 18, DZFS_OPEN_LAZY, NULL, back_up_f17, rename_to_f17, .moved = "f17"},
        {"undelete to a freed name", 18, DZFS_OPEN_LAZY, without_f1, back_up_f17, undelete_as_f17,
         .moved = "f17"},
        {"lazy compact", 18, DZFS_OPEN_LAZY, NULL, remove_f1, .then = dzfs_compact},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

static int shrink(dzfs_volume *volume)
{
    return dzfs_resize(volume, (uint64_t)home_of(15) * DZFS_SECTOR_SIZE);
}

static int grow(dzfs_volume *volume)
{
    return dzfs_resize(volume, (uint64_t)home_of(SLOTS) * DZFS_SECTOR_SIZE);
}

static void made_small(struct dzfs_device *device)
{
    REQUIRE(!dzfs_device_resize(device, (uint64_t)home_of(4) * DZFS_SECTOR_SIZE));
}

static void test_compact_and_resize(void)
{
    static const struct scenario scenarios[] = {
        {"compact one gap", 18, .prepare = without_f1, .change = dzfs_compact},
        {"compact several gaps", 23, .prepare = with_gaps, .change = dzfs_compact},
        {"shrink", 18, .prepare = without_last, .change = shrink},
        {"grow", 3, .prepare = made_small, .change = grow},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

/* Here the change is cut short once, and then the recovery from that is cut at every write. */
static void half_replaced(struct dzfs_device *device)
{
    faulty_fail_from(device, 9);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(replace_f0(volume) == -EIO && count_problems(volume, false) == 1);
    faulty_recover(device);
    REQUIRE(!dzfs_close(volume));
}

static void test_recovery(void)
{
    static const struct scenario scenarios[] = {
        {"recover and put", 17, .prepare = half_replaced, .change = put_new},
    };
    run_scenarios(scenarios, COUNT_OF(scenarios));
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_put),
        UNIT_TEST(test_replace),
        UNIT_TEST(test_remove_and_rename),
        UNIT_TEST(test_lazy_volume_protects_old_files),
        UNIT_TEST(test_compact_and_resize),
        UNIT_TEST(test_recovery),
    };
    return unit_run(tests, COUNT_OF(tests));
}
