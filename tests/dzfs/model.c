/* Seeded random operations, against a model that is just an array of names, sizes and seeds. */
#include "tests/dzfs/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAMES 30
#define SLOTS 20 /* fewer than the names, so that the disk is often full */
#define STEPS 2500

struct model {
    struct model_file {
        bool exists;
        size_t size;
        uint64_t seed;
    } files[NAMES];
    char names[NAMES][DZFS_TEXT_SIZE];
    uint64_t random;
    dzfs_volume *volume;
    size_t refusals;
};

static size_t pick(struct model *model, size_t count)
{
    return unit_random(&model->random) % count;
}

static size_t file_count(const struct model *model)
{
    size_t count = 0;
    for (size_t i = 0; i < NAMES; i++)
        count += model->files[i].exists;
    return count;
}

/* Only a full disk may refuse to replace a file. */
static bool done(struct model *model, int error, int expected)
{
    if (!expected && error == DZFS_E_NO_SPARE && file_count(model) == SLOTS)
        model->refusals++;
    else
        CHECK(error == expected, "got '%s', not '%s'", dzfs_strerror(error),
              dzfs_strerror(expected));
    return error == 0;
}

static void random_put(struct model *model, size_t index)
{
    static const size_t edges[] = {0, 1, 511, 512, 513, 32256, 32257, DZFS_FILE_MAX};
    struct model_file *file = &model->files[index];
    size_t size = pick(model, 3) ? pick(model, 3000) : edges[pick(model, COUNT_OF(edges))];
    uint64_t seed = pick(model, 3) ? unit_random(&model->random) : file->seed;
    int expected = !file->exists && file_count(model) == SLOTS ? DZFS_E_FULL : 0;
    if (done(model, put_file(model->volume, model->names[index], size, seed), expected))
        *file = (struct model_file){true, size, seed};
}

static void random_rename(struct model *model, size_t from)
{
    size_t to = pick(model, NAMES);
    unsigned flags = pick(model, 4) ? DZFS_REPLACE : 0;
    int expected = !model->files[from].exists          ? DZFS_E_NOT_FOUND
                   : model->files[to].exists && !flags ? DZFS_E_EXISTS
                                                       : 0;
    int error = dzfs_rename(model->volume, model->names[from], model->names[to], flags);
    if (done(model, error, expected) && from != to) {
        model->files[to] = model->files[from];
        model->files[from].exists = false;
    }
}

static void random_remove(struct model *model, size_t index)
{
    struct model_file *file = &model->files[index];
    struct dzfs_stat before, deleted;
    const char *name = model->names[index];
    (void)dzfs_lookup(model->volume, name, &before);
    if (!done(model, dzfs_remove(model->volume, name), file->exists ? 0 : DZFS_E_NOT_FOUND))
        return;
    file->exists = pick(model, 4) == 0;
    if (file->exists) {
        REQUIRE(dzfs_next(model->volume, &before.slot, &deleted));
        done(model, dzfs_undelete(model->volume, deleted.name, name), 0);
    }
}

static void compare(const struct model *model)
{
    struct dzfs_info info;
    dzfs_get_info(model->volume, &info);
    CHECK(info.files == file_count(model) && info.free_slots == SLOTS - info.files,
          "%u files, %u free", info.files, info.free_slots);
    for (size_t i = 0; i < NAMES; i++) {
        const struct model_file *file = &model->files[i];
        if (file->exists)
            CHECK(file_holds(model->volume, model->names[i], file->size, file->seed), "%s differs",
                  model->names[i]);
    }
    CHECK(count_problems(model->volume, false) == 0, "fsck finds problems");
}

static void reopen(struct model *model, struct dzfs_device *device, struct view views[2])
{
    static const unsigned modes[] = {0, DZFS_OPEN_LAZY, DZFS_OPEN_BATCH};
    library_view(model->volume, &views[0]);
    REQUIRE(!dzfs_close(model->volume));
    faulty_start(device);
    guest_view(device, &views[1]);
    CHECK(view_equal(&views[0], &views[1]), "libdzfs and dzOS disagree");
    model->volume = open_disk(device, modes[pick(model, COUNT_OF(modes))]);
    compare(model);
}

static void run_seed(uint64_t seed)
{
    struct dzfs_device *device = make_disk(SLOTS);
    struct model model = {.random = seed, .volume = open_disk(device, 0)};
    struct view *views = calloc(2, sizeof *views);
    REQUIRE(views);
    for (size_t i = 0; i < NAMES; i++)
        (void)snprintf(model.names[i], DZFS_TEXT_SIZE, "%c%.*s", (int)('A' + i), (int)i % 14,
                       "bcdefghijklmn");
    for (size_t step = 0; step < STEPS; step++) {
        size_t choice = pick(&model, 100), index = pick(&model, NAMES);
        if (choice < 58)
            random_put(&model, index);
        else if (choice < 75)
            random_rename(&model, index);
        else if (choice < 93)
            random_remove(&model, index);
        else if (choice < 95)
            done(&model, dzfs_compact(model.volume), 0);
        else
            reopen(&model, device, views);
    }
    reopen(&model, device, views);
    CHECK(model.refusals > 0, "seed %llu never filled the disk", (unsigned long long)seed);
    dzfs_close(model.volume);
    dzfs_device_abandon(device);
    free(views);
}

static void test_random_operations(void)
{
    const char *seed = getenv("DZFS_TEST_SEED");
    uint64_t first = seed ? strtoull(seed, NULL, 10) : 1;
    for (uint64_t i = 0; i < 4; i++)
        run_seed(first + i);
}

int main(void)
{
    static const struct unit_test tests[] = {UNIT_TEST(test_random_operations)};
    return unit_run(tests, COUNT_OF(tests));
}
