#include "tests/dzfs/interrupt.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool interrupt_testing;

/* ---- Changes ---- */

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

/* The file in each slot was made with the slot's number as its seed. */
static void check_deleted_files(const struct trial *trial, struct dzfs_device *state)
{
    dzfs_volume *volume = open_disk(state, 0);
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);)
        CHECK(!file.deleted || file_holds(volume, file.name, CHANGE_SIZE, file.slot),
              "%s: %s would be undeleted with the wrong bytes", trial->scenario->name, file.name);
    REQUIRE(!dzfs_close(volume));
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
    int error = put_file(volume, "next", CHANGE_SIZE, 99);
    CHECK(error == DZFS_E_FULL || (!error && !dzfs_remove(volume, "next")), "%s: put: %s",
          trial->scenario->name, dzfs_strerror(error));
    REQUIRE(!dzfs_close(volume));
    check_unchanged(trial, copy, "the next put");
    dzfs_device_abandon(copy);
}

static void remove_rescued_files(struct dzfs_device *state)
{
    dzfs_volume *volume = open_disk(state, 0);
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);)
        REQUIRE(strncmp(file.name, "rescued", 7) != 0 || !dzfs_remove(volume, file.name));
    REQUIRE(!dzfs_close(volume));
}

static void check_state(struct dzfs_device *state, void *context)
{
    struct trial *trial = context;
    guest_view(state, &trial->seen);
    check_old_or_new(trial);
    if (trial->scenario->keeps_deleted)
        check_deleted_files(trial, state);
    check_next_command(trial, state);
    guest_scribble(state);
    check_unchanged(trial, state, "dzOS's next save");

    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(state, 0);
    CHECK(!dzfs_repair(volume, &report) && count_problems(volume, false) == 0, "%s: not repaired",
          trial->scenario->name);
    REQUIRE(!dzfs_close(volume));
    free(report.problems);
    if (trial->scenario->misplaced)
        remove_rescued_files(state);
    check_unchanged(trial, state, "the repair");
}

static struct dzfs_device *set_up(const struct scenario *scenario)
{
    struct dzfs_device *device = make_disk(CHANGE_SLOTS);
    fill_disk(device, scenario->files, CHANGE_SIZE);
    if (scenario->prepare)
        scenario->prepare(device);
    faulty_start(device);
    return device;
}

static int perform(const struct scenario *scenario, struct dzfs_device *device,
                   struct view *between)
{
    interrupt_testing = true;
    dzfs_volume *volume = open_disk(device, scenario->flags);
    /* A volume that has just been opened is more careful than one that has synced. */
    int error = dzfs_sync(volume);
    if (!error)
        error = scenario->change(volume);
    if (between)
        library_view(volume, between);
    if (!error && scenario->killed) {
        faulty_skip_syncs(device, true);
        error = dzfs_close(volume);
        faulty_skip_syncs(device, false);
        volume = open_disk(device, scenario->flags);
    }
    if (!error && scenario->then)
        error = scenario->then(volume);
    int closing = dzfs_close(volume);
    interrupt_testing = false;
    return error ? error : closing;
}

/* Runs the change once, to learn the states that a file may be in. Returns the recording. */
static struct dzfs_device *start_trial(struct trial *trial, const struct scenario *scenario)
{
    trial->scenario = scenario;
    struct dzfs_device *device = set_up(scenario);
    guest_view(device, &trial->before);
    REQUIRE(perform(scenario, device, &trial->between) == 0);
    CHECK(!faulty_unsynced(device), "%s is not synced", scenario->name);
    guest_view(device, &trial->after);
    return device;
}

size_t interrupt_change(const struct scenario *scenario)
{
    static struct trial trial;
    struct dzfs_device *device = start_trial(&trial, scenario);
    size_t states = faulty_each_cut(device, check_state, &trial);
    dzfs_device_abandon(device);
    return states;
}

static void check_taken_back(struct trial *trial, struct dzfs_device *device, size_t step)
{
    struct dzfs_info info;
    dzfs_volume *volume = open_disk(device, 0);
    dzfs_get_info(volume, &info);
    REQUIRE(!dzfs_close(volume));
    guest_view(device, &trial->seen);
    CHECK(view_equal(&trial->seen, &trial->before) && strcmp(info.label, "TEST") == 0,
          "%s: it failed at step %zu, but changed the disk", trial->scenario->name, step);
}

/* Whether the failure came before the change was over. */
static bool fail_at(struct trial *trial, size_t step, bool lasting)
{
    const struct scenario *scenario = trial->scenario;
    struct dzfs_device *device = set_up(scenario);
    (lasting ? faulty_fail_from : faulty_fail_after)(device, step);
    faulty_repeat_sync_errors(device);
    int error = perform(scenario, device, NULL);
    bool failed = faulty_failed(device);
    faulty_recover(device);
    CHECK(error == (failed ? -EIO : 0), "%s: step %zu gives %d", scenario->name, step, error);
    if (failed && scenario->single && !lasting)
        check_taken_back(trial, device, step);
    if (failed)
        check_state(device, trial);
    dzfs_device_abandon(device);
    return failed;
}

void interrupt_with_errors(const struct scenario *scenario)
{
    static struct trial trial;
    if (scenario->sets_failures)
        return;
    dzfs_device_abandon(start_trial(&trial, scenario));
    for (size_t step = 0; fail_at(&trial, step, false); step++)
        fail_at(&trial, step, true);
}

/* ---- Repairs ---- */

struct repair_trial {
    const struct damage *damage;
    struct view before, after, seen;
};

static void repair(struct dzfs_device *device, const struct damage *damage,
                   struct dzfs_report *report)
{
    dzfs_volume *volume = open_disk(device, DZFS_OPEN_SALVAGE);
    CHECK(!dzfs_repair(volume, report) && !dzfs_close(volume), "%s: the repair fails",
          damage->code);
    CHECK(!interrupt_testing || !faulty_unsynced(device), "%s: the repair is not synced",
          damage->code);
    interrupt_testing = false;
    volume = open_disk(device, 0);
    CHECK(count_problems(volume, false) == 0, "%s: problems are left", damage->code);
    CHECK(file_holds(volume, damage->name, damage->size, damage->seed), "%s: %s is wrong",
          damage->code, damage->name);
    dzfs_close(volume);
}

/* What dzOS could read before is old or new, and running the repair again finishes the job. */
static void check_repair_state(struct dzfs_device *state, void *context)
{
    struct repair_trial *trial = context;
    const char *code = trial->damage->code;
    guest_view(state, &trial->seen);
    for (size_t i = 0; i < trial->before.count; i++) {
        const struct view_file *old = &trial->before.files[i];
        const struct view_file *now = view_find(&trial->seen, old->name);
        CHECK(!old->sound || view_file_equal(now, old) ||
                  view_file_equal(now, view_find(&trial->after, old->name)),
              "%s: %s is neither old nor new", code, old->name);
    }
    for (size_t i = 0; i < trial->seen.count; i++) {
        const char *name = trial->seen.files[i].name;
        CHECK(view_find(&trial->before, name) || view_find(&trial->after, name),
              "%s: dzOS lists junk as a file", code);
    }

    struct dzfs_report report = {0};
    repair(state, trial->damage, &report);
    free(report.problems);
    guest_view(state, &trial->seen);
    for (size_t i = 0; i < trial->after.count; i++)
        CHECK(view_file_equal(&trial->after.files[i],
                              view_find(&trial->seen, trial->after.files[i].name)),
              "%s: %s differs after a second repair", code, trial->after.files[i].name);
}

size_t interrupt_repair(const struct damage *damage)
{
    static struct repair_trial trial;
    trial.damage = damage;
    struct dzfs_device *device = make_disk(DAMAGE_SLOTS);
    fill_disk(device, DAMAGE_FILES, DAMAGE_SIZE);
    damage->inflict(device);
    faulty_start(device);
    guest_view(device, &trial.before);

    struct dzfs_report report = {0};
    interrupt_testing = true;
    repair(device, damage, &report);
    const struct dzfs_problem *problem = find_problem(&report, damage->code, damage->slot);
    CHECK(problem && problem->error == damage->error && problem->repaired &&
              strstr(problem->message, "dzOS"),
          "%s is not reported as it should be", damage->code);
    dzfs_report_free(&report);

    guest_view(device, &trial.after);
    size_t states = faulty_each_cut(device, check_repair_state, &trial);
    dzfs_device_abandon(device);
    return states;
}
