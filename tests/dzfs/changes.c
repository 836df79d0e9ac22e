#include "tests/dzfs/changes.h"

#include <errno.h>
#include <string.h>

#define SLOTS CHANGE_SLOTS
#define SIZE CHANGE_SIZE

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

/* Here the change is cut short once, and then the recovery from that is cut at every write. */
static void half_replaced(struct dzfs_device *device)
{
    faulty_fail_from(device, 9);
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(replace_f0(volume) == -EIO && count_problems(volume, false) == 1);
    faulty_recover(device);
    REQUIRE(!dzfs_close(volume));
}

/* The first ten bytes of f0, and then others. */
static int regrow_f0(dzfs_volume *volume)
{
    uint8_t data[SIZE];
    make_data(data, sizeof data, 5);
    make_data(data, 10, 0);
    return dzfs_write(volume, "f0", data, sizeof data, NULL, DZFS_REPLACE);
}

static int relabel(dzfs_volume *volume)
{
    return dzfs_set_label(volume, "NEW");
}

static int hide_f1(dzfs_volume *volume)
{
    return dzfs_set_meta(volume, "f1", &(struct dzfs_meta){0, DZFS_ATTR_HIDDEN, .load = 0x5000});
}

static int remove_last_three(dzfs_volume *volume)
{
    int error = dzfs_remove(volume, "f15");
    if (!error && !(error = dzfs_remove(volume, "f16")))
        error = dzfs_remove(volume, "f17");
    return error;
}

static void with_full_f2(struct dzfs_device *device)
{
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!put_file(volume, "f2", DZFS_FILE_MAX, 2) && !dzfs_close(volume));
}

static int shorten_f2(dzfs_volume *volume)
{
    return put_file(volume, "f2", 32000, 2);
}

static void with_empty_f0(struct dzfs_device *device)
{
    dzfs_volume *volume = open_disk(device, 0);
    REQUIRE(!empty_f0(volume) && !dzfs_close(volume));
}

static void with_swapped_blocks(struct dzfs_device *device)
{
    poke_word(device, 0, AT_FIRST, home_of(17));
    poke_word(device, 17, AT_FIRST, home_of(0));
}

/*
 * Stops a compact when f16 has its new entry in slot 15, written but not synced, and its old one.
 */
static int half_compact(dzfs_volume *volume)
{
    struct dzfs_device *device = dzfs_volume_device(volume);
    REQUIRE(!dzfs_remove(volume, "f15"));
    faulty_fail_from(device, 6);
    REQUIRE(dzfs_compact(volume) == -EIO && count_problems(volume, false) == 1);
    faulty_recover(device);
    return 0;
}

static int hide_f16(dzfs_volume *volume)
{
    return dzfs_set_meta(volume, "f16", &(struct dzfs_meta){0, DZFS_ATTR_HIDDEN, .load = 0x5000});
}

static void without_f15(struct dzfs_device *device)
{
    remove_files(device, (const char *[]){"f15", NULL});
}

const struct scenario scenarios[] = {
    {"put", 3, .change = put_new, .single = true},
    {"put in a deleted slot", 3, .prepare = without_f1, .change = put_new, .single = true},
    {"put before junk", 15, .prepare = with_junk, .change = put_new, .single = true},
    {"put across table sectors", 14, DZFS_OPEN_BATCH, .change = put_three},
    {"put into junk", 14, DZFS_OPEN_BATCH, .prepare = with_junk, .change = put_three},

    {"replace", 3, .change = replace_f0, .single = true},
    {"replace through the next table sector", 16, .change = replace_f0, .single = true},
    {"replace before junk", 15, .prepare = with_junk, .change = replace_f0, .single = true},
    {"replace through a deleted slot", SLOTS, .prepare = without_f1, .change = replace_f0,
     .single = true, .keeps_deleted = true},
    {"append on a full disk", SLOTS, .change = append_to_f0, .single = true},
    {"shorten on a full disk", SLOTS, .change = shorten_f0, .single = true},
    {"lazy replace", 18, DZFS_OPEN_LAZY, .change = replace_f0},
    {"lazy append", 3, DZFS_OPEN_LAZY, .change = append_to_f0},

    {"rm", 18, DZFS_OPEN_BATCH, .change = remove_two},
    {"mv", 3, .change = rename_plain, .moved = "f1", .single = true},
    {"mv over a neighbour", SLOTS, .change = rename_nearby, .moved = "f1", .single = true},
    {"mv over a later file", 18, .change = rename_up, .moved = "f1", .single = true},
    {"mv over an earlier file", 18, .change = rename_down, .moved = "f17", .single = true},
    {"lazy mv over a file", 18, DZFS_OPEN_LAZY, .change = rename_down, .moved = "f17"},
    {"undelete", 3, .prepare = without_f1, .change = undelete, .single = true},

    {"reuse a block", 3, DZFS_OPEN_LAZY, NULL, remove_f1, put_new, .loose = "new"},
    {"borrow a freed block", SLOTS, DZFS_OPEN_LAZY, NULL, remove_f17, .then = replace_f0},
    {"save by rename", 3, DZFS_OPEN_LAZY, NULL, put_new, rename_new, .loose = "new"},
    {"save by a far rename", 17, DZFS_OPEN_LAZY, NULL, put_new, rename_new, .loose = "new"},
    {"copy and delete", 17, DZFS_OPEN_LAZY, NULL, copy_f1, remove_f1, .moved = "f1",
     .loose = "new"},
    {"empty and refill", 3, DZFS_OPEN_LAZY, NULL, empty_f0, .then = replace_f0},
    {"mv over an empty file", 18, DZFS_OPEN_LAZY, NULL, empty_f0, rename_over_f0, .moved = "f17"},
    {"reuse a name", 18, DZFS_OPEN_LAZY, NULL, back_up_f17, rename_to_f17, .moved = "f17"},
    {"undelete to a freed name", 18, DZFS_OPEN_LAZY, without_f1, back_up_f17, undelete_as_f17,
     .moved = "f17"},
    {"lazy compact", 18, DZFS_OPEN_LAZY, NULL, remove_f1, .then = dzfs_compact},

    {"compact one gap", 18, .prepare = without_f1, .change = dzfs_compact, .keeps_deleted = true},
    {"compact several gaps", 23, .prepare = with_gaps, .change = dzfs_compact,
     .keeps_deleted = true},
    {"shrink", 18, .prepare = without_last, .change = shrink, .keeps_deleted = true},
    {"grow", 3, .prepare = made_small, .change = grow},

    {"recover and put", 17, .prepare = half_replaced, .change = put_new},

    {"label", 3, .change = relabel, .single = true},
    {"attr", 3, .change = hide_f1, .single = true},
    {"rm of one", 3, .change = remove_f1, .single = true},
    {"shorten a full file", 7, .prepare = with_full_f2, .change = shorten_f2, .single = true},
    {"shorten and regrow", 3, DZFS_OPEN_LAZY, NULL, shorten_f0, .then = regrow_f0},
    {"lazy rm and shrink", 18, DZFS_OPEN_LAZY, NULL, remove_last_three, .then = shrink},

    {"lazy compact and attr", 17, DZFS_OPEN_LAZY, without_f15, dzfs_compact, .then = hide_f16},
    {"recover a move and attr", 17, .change = half_compact, .then = hide_f16,
     .sets_failures = true},
    {"replace into a freed block", 18, DZFS_OPEN_LAZY, with_swapped_blocks, remove_f17, replace_f0,
     .misplaced = true},

    {"undo a replace", 3, .change = replace_f0, .then = dzfs_undo},
    {"undo a put", 16, DZFS_OPEN_LAZY, NULL, put_new, dzfs_undo, .loose = "new"},
    {"undo a far mv", 18, DZFS_OPEN_LAZY, NULL, rename_down, dzfs_undo, .moved = "f17"},
    {"undo a mv over an empty file", 18, DZFS_OPEN_LAZY, with_empty_f0, rename_over_f0, dzfs_undo,
     .moved = "f17"},

    {"reuse a killed writer's block", 3, DZFS_OPEN_LAZY, NULL, remove_f1, put_new, .loose = "new",
     .killed = true},
    {"regrow after a killed writer", 3, DZFS_OPEN_LAZY, NULL, shorten_f0, regrow_f0,
     .killed = true},
    {"delete after a killed writer's copy", 17, DZFS_OPEN_LAZY, NULL, copy_f1, remove_f1,
     .moved = "f1", .loose = "new", .killed = true},
};

const size_t scenario_count = COUNT_OF(scenarios);
