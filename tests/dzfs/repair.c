/* Each kind of damage: its code and severity, its repair, and a power cut at every write of that.
 */
#include "tests/dzfs/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS 26
#define FILES 18
#define SIZE 700

struct damage {
    void (*inflict)(struct dzfs_device *device);
    const char *code;
    int slot;
    bool error;
    const char *name; /* after the repair, this file... */
    size_t size;      /* ...has this many bytes... */
    uint64_t seed;    /* ...of this kind */
};

static void copy_sector(struct dzfs_device *device, uint32_t from, uint32_t to)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    REQUIRE(!dzfs_device_read(device, from, 1, sector) &&
            !dzfs_device_write(device, to, 1, sector));
}

static void hole(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "", 1);
    poke_entry(device, 15, AT_NAME, "", 1);
}

static void nul_padding(struct dzfs_device *device)
{
    poke_entry(device, 3, 2, (uint8_t[12]){0}, 12);
}

static void comma(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "a,b\033c", 5);
}

static void space(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "game         X", 14);
}

static void leading_space(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, " x", 2);
}

static void space_hides_a_file(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, "f4 x", 4);
}

static void space_is_hidden(struct dzfs_device *device)
{
    poke_entry(device, 5, AT_NAME, "f4 x", 4);
}

static void nul_padding_before_namesake(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_NAME, (char[14]){"f17"}, 14);
}

static void duplicate(struct dzfs_device *device)
{
    poke_entry(device, 17, AT_NAME, "f3 ", 3);
}

static void zero_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "", 1);
}

static void short_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\1", 1);
}

static void long_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\3", 1);
}

static void wrapping_count(struct dzfs_device *device)
{
    poke_entry(device, 3, AT_COUNT, "\x70", 1);
}

static void wrong_number(struct dzfs_device *device)
{
    poke_word(device, 3, AT_NUMBER, 4);
}

static void past_the_end(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, 60000);
}

static void in_the_table(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, 1);
}

static void overlap(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, home_of(4));
}

static void swapped_blocks(struct dzfs_device *device)
{
    poke_word(device, 3, AT_FIRST, home_of(17));
    poke_word(device, 17, AT_FIRST, home_of(3));
}

static void in_the_next_free_block(struct dzfs_device *device)
{
    copy_sector(device, home_of(3), home_of(FILES));
    copy_sector(device, home_of(3) + 1, home_of(FILES) + 1);
    poke_word(device, 3, AT_FIRST, home_of(FILES));
}

static void too_large(struct dzfs_device *device)
{
    uint8_t tail[SIZE];
    make_data(tail, SIZE, 50);
    poke(device, (uint64_t)home_of(FILES) * DZFS_SECTOR_SIZE, tail, SIZE);
    poke_word(device, FILES - 1, AT_SIZE, DZFS_FILE_MAX + SIZE);
    poke_entry(device, FILES - 1, AT_COUNT, "\x40", 1);
}

static void february_30(struct dzfs_device *device)
{
    poke_word(device, 3, AT_MODIFIED + 2, 23 << 9 | 2 << 5 | 30);
}

static void load_zero(struct dzfs_device *device)
{
    poke_word(device, 3, AT_LOAD, 0);
}

static void rename_overrun(struct dzfs_device *device)
{
    uint8_t spaces[256];
    memset(spaces, ' ', sizeof spaces);
    poke_entry(device, 1, AT_NAME, "abcdefghijklmn", 14);
    poke_entry(device, 1, 14, spaces, sizeof spaces);
}

static void stale_table(struct dzfs_device *device)
{
    fill_sector(device, 3, 0xE5);
}

static void stray_on_superblock(struct dzfs_device *device)
{
    save_big(device, 2);
}

static void stray_on_block(struct dzfs_device *device)
{
    save_big(device, 10);
}

static void chain_on_block(struct dzfs_device *device)
{
    save_big(device, 6);
    save_big(device, 10);
}

static void chain_of_strays(struct dzfs_device *device)
{
    save_big(device, 2);
    save_big(device, 6);
    save_big(device, 10);
}

static void superblock_of_junk(struct dzfs_device *device)
{
    copy_sector(device, home_of(5), 0);
}

static void wrong_geometry(struct dzfs_device *device)
{
    poke(device, 0x30, "\x20", 1);
}

static const struct damage damages[] = {
    {hole, "behind-hole", 17, true, "f17", SIZE, 17},
    {nul_padding, "nul-padded", 3, true, "f3", SIZE, 3},
    {comma, "bad-name", 3, true, "a_b_c", SIZE, 3},
    {space, "bad-name", 3, false, "game", SIZE, 3},
    {leading_space, "bad-name", 3, true, "_x", SIZE, 3},
    {space_hides_a_file, "duplicate-name", 4, true, "f4", SIZE, 3},
    {space_is_hidden, "duplicate-name", 5, true, "f4_x", SIZE, 5},
    {nul_padding_before_namesake, "nul-padded", 3, true, "f17", SIZE, 17},
    {duplicate, "duplicate-name", 17, true, "f3_2", SIZE, 17},
    {zero_count, "zero-sectors", 3, true, "f3", SIZE, 3},
    {short_count, "short-count", 3, true, "f3", SIZE, 3},
    {long_count, "long-count", 3, false, "f3", SIZE, 3},
    {wrapping_count, "long-count", 3, true, "f3", SIZE, 3},
    {wrong_number, "entry-number", 3, false, "f3", SIZE, 3},
    {past_the_end, "out-of-range", 3, true, "f3", SIZE, 3},
    {in_the_table, "out-of-range", 3, true, "f3", SIZE, 3},
    {overlap, "overlap", 3, true, "rescued0003", SIZE, 3},
    {swapped_blocks, "misplaced", 3, false, "f3", SIZE, 17},
    {in_the_next_free_block, "misplaced", 3, false, "f3", SIZE, 3},
    {too_large, "too-large", 17, true, "rescued0017", SIZE, 50},
    {february_30, "bad-date", 3, false, "f3", SIZE, 3},
    {load_zero, "load-zero", 3, false, "f3", SIZE, 3},
    {rename_overrun, "overwritten-entry", 5, true, "f10", SIZE, 10},
    {rename_overrun, "blank-name", 9, true, "rescued0009", SIZE, 9},
    {stale_table, "stale-table", DZFS_NO_SLOT, false, "f3", SIZE, 3},
    {stray_on_superblock, "no-superblock", DZFS_NO_SLOT, true, "f2", BIG, 102},
    {stray_on_block, "stray-sector", 10, false, "rescued0010", BIG, 110},
    {chain_on_block, "stray-sector", 6, false, "rescued0006", BIG, 106},
    {chain_on_block, "stray-sector", 10, false, "rescued0010", BIG, 110},
    {chain_of_strays, "stray-sector", 2, true, "f2", BIG, 102},
    {chain_of_strays, "stray-sector", 6, true, "f6", BIG, 106},
    {superblock_of_junk, "no-superblock", DZFS_NO_SLOT, true, "rescued0000", 512, 5},
    {wrong_geometry, "superblock-fields", DZFS_NO_SLOT, false, "f3", SIZE, 3},
};

struct trial {
    const struct damage *damage;
    struct view before, after, seen;
};

static const struct dzfs_problem *find_problem(const struct dzfs_report *report, const char *code,
                                               int slot)
{
    for (size_t i = 0; i < report->count; i++)
        if (report->problems[i].slot == slot && strcmp(report->problems[i].code, code) == 0)
            return &report->problems[i];
    return NULL;
}

static void repair(struct dzfs_device *device, const struct damage *damage,
                   struct dzfs_report *report)
{
    dzfs_volume *volume = open_disk(device, DZFS_OPEN_SALVAGE);
    CHECK(!dzfs_repair(volume, report) && !dzfs_close(volume), "%s: the repair fails",
          damage->code);
    volume = open_disk(device, 0);
    CHECK(count_problems(volume, false) == 0, "%s: problems are left", damage->code);
    CHECK(file_holds(volume, damage->name, damage->size, damage->seed), "%s: %s is wrong",
          damage->code, damage->name);
    dzfs_close(volume);
}

/* What dzOS could read before is old or new, and running the repair again finishes the job. */
static void check_state(struct dzfs_device *state, void *context)
{
    struct trial *trial = context;
    const char *code = trial->damage->code;
    guest_view(state, &trial->seen);
    for (size_t i = 0; i < trial->before.count; i++) {
        const struct view_file *old = &trial->before.files[i];
        const struct view_file *now = view_find(&trial->seen, old->name);
        CHECK(!old->sound || view_file_equal(now, old) ||
                  view_file_equal(now, view_find(&trial->after, old->name)),
              "%s: %s is neither old nor new", code, old->name);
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

static void test_each_damage(void)
{
    struct trial *trial = malloc(sizeof *trial);
    REQUIRE(trial);
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        const struct damage *damage = trial->damage = &damages[i];
        struct dzfs_device *device = make_disk(SLOTS);
        fill_disk(device, FILES, SIZE);
        damage->inflict(device);
        faulty_start(device);
        guest_view(device, &trial->before);

        struct dzfs_report report = {0};
        repair(device, damage, &report);
        const struct dzfs_problem *problem = find_problem(&report, damage->code, damage->slot);
        CHECK(problem && problem->error == damage->error && problem->repaired &&
                  strstr(problem->message, "dzOS"),
              "%s is not reported as it should be", damage->code);
        free(report.problems);

        guest_view(device, &trial->after);
        printf("# %s: %zu states\n", damage->code, faulty_each_cut(device, check_state, trial));
        dzfs_device_abandon(device);
    }
    free(trial);
}

static void test_load_addresses(void)
{
    static const struct {
        uint16_t load;
        size_t size;
        const char *code;
    } cases[] = {
        {0x4420, DZFS_FILE_MAX, NULL}, {0x8000, DZFS_FILE_MAX, NULL}, {0xFE00, 512, NULL},
        {0x441F, 1, "load-low"},       {0x8080, 1, "load-ignored"},   {0xC040, 1, "load-ignored"},
        {0xFE01, 1, "load-wraps"},     {0xFE01, 0, "load-wraps"},     {0, 1, "load-zero"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dzfs_problem problem = {.code = ""};
        bool found = dzfs_diagnose_load(cases[i].load, cases[i].size, &problem);
        CHECK(cases[i].code ? found && !strcmp(problem.code, cases[i].code) : !found, "%04X: '%s'",
              cases[i].load, problem.code);
    }
}

static void test_no_room_to_rescue(void)
{
    struct dzfs_device *device = make_disk(FILES);
    fill_disk(device, FILES, SIZE);
    overlap(device);
    faulty_start(device);
    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, 0);
    CHECK(!dzfs_repair(volume, &report) && report.count == 1 && !report.problems[0].repaired,
          "the overlap should be left");
    CHECK(faulty_writes(device) == 0, "data was discarded");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_rescues_spare_deleted_files(void)
{
    struct dzfs_device *device = make_disk(SLOTS);
    fill_disk(device, FILES, SIZE);
    overlap(device);
    struct dzfs_report report = {0};
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!dzfs_remove(volume, "f1") && !dzfs_repair(volume, &report));
    CHECK(file_holds(volume, "rescued0003", SIZE, 3) && file_holds(volume, "~1", SIZE, 1),
          "a deleted file was given up, with empty slots to spare");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

static void test_slots_that_dzos_cannot_use(void)
{
    struct dzfs_device *device = make_disk(DZFS_MAX_FILES);
    fill_disk(device, DZFS_MAX_FILES, 1);
    dzfs_volume *volume = open_disk(device, 0);
    struct dzfs_report report = {0};
    REQUIRE(!put_file(volume, "f1022", DZFS_FILE_MAX, 1022) && !dzfs_check(volume, &report));
    CHECK(find_problem(&report, "invisible-slot", 1008) &&
              !find_problem(&report, "invisible-slot", 1007) &&
              find_problem(&report, "unaddressable", 1022),
          "the last slots are not reported");
    CHECK(count_problems(volume, true) == 0, "asking for all slots is no error");
    free(report.problems);
    dzfs_close(volume);
    dzfs_device_abandon(device);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(test_each_damage),
        UNIT_TEST(test_load_addresses),
        UNIT_TEST(test_no_room_to_rescue),
        UNIT_TEST(test_rescues_spare_deleted_files),
        UNIT_TEST(test_slots_that_dzos_cannot_use),
    };
    return unit_run(tests, COUNT_OF(tests));
}
