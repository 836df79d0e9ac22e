/* The built-in ROM's shell and libdzfs, given the same operations, must leave the same files. */
#include "tests/harness/unit.h"
#include "tests/rom/rig.h"

#include <stdio.h>
#include <string.h>

enum {
    FREE_RAM = 0x4420,
    MEMORY_SIZE = 0x10000,
    FIRST_BLOCK = 65,
    BLOCK_SECTORS = 64,
    ORDER_SIZE = 100,
    RANDOM_SLOTS = 20, /* past the first table sector, and few enough to fill up */
    RANDOM_NAMES = 32,
    RANDOM_STEPS = 400
};

struct twins {
    struct rig *rig;
    struct dzfs_device *guest_disk, *host_disk;
    dzfs_volume *volume; /* on host_disk */
    uint8_t memory[MEMORY_SIZE];
    uint64_t seed;
    unsigned saves, full_disks;
};

static void set_up(struct twins *twins, uint32_t sectors, uint64_t seed)
{
    *twins = (struct twins){
        .guest_disk = rig_disk(sectors), .host_disk = rig_disk(sectors), .seed = seed};
    REQUIRE(dzfs_open_device(twins->host_disk, DZFS_OPEN_WRITE, 0, &twins->volume) == 0);
    twins->rig = rig_boot(NULL, &(struct drives){.units[1] = {twins->guest_disk, "disk.img"}});
    for (size_t at = FREE_RAM; at < MEMORY_SIZE; at++)
        twins->memory[at] = (uint8_t)unit_random(&twins->seed);
    rig_write(twins->rig, FREE_RAM, twins->memory + FREE_RAM, MEMORY_SIZE - FREE_RAM);
}

static void tear_down(struct twins *twins)
{
    rig_free(twins->rig);
    dzfs_close(twins->volume);
    dzfs_device_close(twins->guest_disk);
    dzfs_device_close(twins->host_disk);
}

static bool same_time(struct dzfs_time a, struct dzfs_time b)
{
    return dzfs_time_to_unix(a, true) == dzfs_time_to_unix(b, true);
}

static bool same_entry(const struct dzfs_stat *a, const struct dzfs_stat *b)
{
    return memcmp(a->stored_name, b->stored_name, sizeof a->stored_name) == 0 &&
           a->slot == b->slot && a->size == b->size && a->unreachable == b->unreachable &&
           a->meta.type == b->meta.type && a->meta.attributes == b->meta.attributes &&
           a->meta.load == b->meta.load && same_time(a->meta.created, b->meta.created) &&
           same_time(a->meta.modified, b->meta.modified);
}

/* Compares every entry, deleted ones too, and every file's bytes. */
static bool same_files(struct twins *twins)
{
    dzfs_volume *guest = NULL;
    REQUIRE(dzfs_open_device(twins->guest_disk, 0, 0, &guest) == 0);
    uint32_t guest_cursor = 0;
    uint32_t host_cursor = 0;
    struct dzfs_stat got;
    struct dzfs_stat wanted;
    bool same = true;
    while (same && dzfs_next(twins->volume, &host_cursor, &wanted)) {
        uint8_t got_data[DZFS_FILE_MAX];
        uint8_t wanted_data[DZFS_FILE_MAX];
        same = dzfs_next(guest, &guest_cursor, &got) && same_entry(&got, &wanted) &&
               dzfs_read(guest, got.slot, got_data, got.size) == 0 &&
               dzfs_read(twins->volume, wanted.slot, wanted_data, wanted.size) == 0 &&
               memcmp(got_data, wanted_data, got.size) == 0;
    }
    same = same && !dzfs_next(guest, &guest_cursor, &got);
    dzfs_close(guest);
    return same;
}

/* What the shell says where libdzfs returns `error`. */
static const char *message_for(int error, const char *success)
{
    switch (error) {
    case 0:
        return success;
    case DZFS_E_NOT_FOUND:
        return "File not found";
    case DZFS_E_EXISTS:
        return "New filename already exists";
    case DZFS_E_NAME:
    case DZFS_E_NAME_LENGTH:
        return "Bad filename";
    case DZFS_E_TOO_BIG:
        return "File is too big";
    case DZFS_E_FULL:
        return "Disk is full";
    default:
        return dzfs_strerror(error);
    }
}

static void expect(const char *reply, const char *message, const char *name)
{
    CHECK(strstr(reply, message), "for %s, wanted \"%s\" but got: %s", name, message, reply);
}

static int save(struct twins *twins, const char *name, unsigned address, unsigned size)
{
    struct dzfs_meta meta = {.load = (uint16_t)address, .created = rig_time, .modified = rig_time};
    int error = dzfs_write(twins->volume, name, twins->memory + address, size, &meta, 0);
    rig_type(twins->rig, "save %04X,%u", address, size);
    expect(rig_type(twins->rig, "%s", name), message_for(error, "File saved"), name);
    twins->saves += !error;
    twins->full_disks += error == DZFS_E_FULL;
    return error;
}

/* libdzfs leaves attributes to its callers. If they forbid a change, checks that the shell said so.
 */
static bool refused(struct twins *twins, const char *reply, const char *name, unsigned attributes)
{
    struct dzfs_stat stat;
    if (dzfs_lookup(twins->volume, name, &stat) != 0 || !(stat.meta.attributes & attributes))
        return false;
    expect(reply, "File is protected", name);
    return true;
}

static void delete_file(struct twins *twins, const char *name)
{
    const char *reply = rig_type(twins->rig, "delete %s", name);
    if (!refused(twins, reply, name, DZFS_ATTR_READ_ONLY | DZFS_ATTR_SYSTEM))
        expect(reply, message_for(dzfs_remove(twins->volume, name), "File deleted"), name);
}

static void rename_file(struct twins *twins, const char *from, const char *to)
{
    const char *reply = rig_type(twins->rig, "rename %s,%s", from, to);
    if (!refused(twins, reply, from, DZFS_ATTR_READ_ONLY | DZFS_ATTR_SYSTEM))
        expect(reply, message_for(dzfs_rename(twins->volume, from, to, 0), "File renamed"), from);
}

static void set_attributes(struct twins *twins, const char *name, unsigned bits)
{
    char letters[] = "RHSE";
    for (size_t i = 0; letters[i]; i++)
        if (!(bits >> i & 1))
            letters[i] = '-';
    const char *reply = rig_type(twins->rig, "chgattr %s,%s", name, letters);
    if (refused(twins, reply, name, DZFS_ATTR_SYSTEM))
        return;
    struct dzfs_stat stat;
    int error = dzfs_lookup(twins->volume, name, &stat);
    if (!error) {
        stat.meta.attributes = (uint8_t)bits;
        error = dzfs_set_meta(twins->volume, name, &stat.meta);
    }
    expect(reply, message_for(error, "File Attributes changed"), name);
}

static unsigned pick(struct twins *twins, unsigned count)
{
    return unit_random(&twins->seed) % count;
}

/* Name `index` of a small set, with every length from 1 to 14. */
static void make_name(unsigned index, char name[DZFS_NAME_MAX + 1])
{
    snprintf(name, DZFS_NAME_MAX + 1, "%c%.*s", '@' + index, (int)(index % DZFS_NAME_MAX),
             "bC.d_0-123456");
}

static void random_step(struct twins *twins)
{
    static const unsigned edges[] = {0, 1, 511, 512, 513, 1024, 32256, 32257, 32768};
    char name[DZFS_NAME_MAX + 1];
    char other[DZFS_NAME_MAX + 1];
    unsigned index = pick(twins, RANDOM_NAMES);
    make_name(index, name);
    make_name((index + 1 + pick(twins, RANDOM_NAMES - 1)) % RANDOM_NAMES, other);

    unsigned choice = pick(twins, 10);
    if (choice < 5) {
        unsigned size = pick(twins, 3) ? pick(twins, 2000) : edges[pick(twins, COUNT_OF(edges))];
        save(twins, name, FREE_RAM + pick(twins, MEMORY_SIZE - FREE_RAM - size), size);
    } else if (choice < 7) {
        delete_file(twins, name);
    } else if (choice < 9) {
        rename_file(twins, name, other);
    } else { /* S is for ever, so it is rare */
        set_attributes(twins, name, pick(twins, 16) & (pick(twins, 4) ? ~4U : ~0U));
    }
}

static void random_commands_leave_the_same_files(void)
{
    for (uint64_t seed = 1; seed <= 2; seed++) {
        struct twins twins;
        /* The image ends inside a block, which must therefore stay unused. */
        set_up(&twins, FIRST_BLOCK + RANDOM_SLOTS * BLOCK_SECTORS + 30, seed);
        for (int step = 0; step < RANDOM_STEPS; step++) {
            random_step(&twins);
            if (!CHECK(same_files(&twins), "seed %d: the disks differ after step %d", (int)seed,
                       step))
                break;
        }
        CHECK(twins.saves > 2 * RANDOM_SLOTS && twins.full_disks > 0,
              "seed %d saved %u files and was refused %u", (int)seed, twins.saves,
              twins.full_disks);
        tear_down(&twins);
    }
}

/* In dzOS, this file's last sector lands on the superblock. */
static void the_largest_file_fits_slot_2(void)
{
    struct twins twins;
    set_up(&twins, SECTORS_PER_MIB, 4);
    save(&twins, "a", FREE_RAM, 1);
    save(&twins, "b", FREE_RAM, 1);
    CHECK(save(&twins, "c", 0x8000, DZFS_FILE_MAX) == 0, "it was refused");
    CHECK(save(&twins, "d", FREE_RAM, DZFS_FILE_MAX + 1) == DZFS_E_TOO_BIG, "one more was allowed");
    CHECK(same_files(&twins), "the disks differ");
    tear_down(&twins);
}

static void both_refuse_the_same_names(void)
{
    static const char *const names[] = {"",
                                        ".",
                                        "..",
                                        "...",
                                        ".a",
                                        "~a",
                                        "a~",
                                        "a/b",
                                        "a b",
                                        "a,b",
                                        "%41",
                                        "a\x7f",
                                        "\xe9",
                                        "fourteen-chars",
                                        "fifteen---chars"};
    struct twins twins;
    set_up(&twins, SECTORS_PER_MIB, 5);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        save(&twins, names[i], FREE_RAM, 1);
    CHECK(twins.saves == 5, "%u names were allowed", twins.saves);
    CHECK(same_files(&twins), "the disks differ");
    tear_down(&twins);
}

static void fill(struct dzfs_device *disk, int files)
{
    struct dzfs_meta meta = {.load = FREE_RAM, .created = rig_time, .modified = rig_time};
    dzfs_volume *volume = NULL;
    REQUIRE(dzfs_open_device(disk, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, 0, &volume) == 0);
    for (int i = 0; i < files; i++) {
        char name[16];
        snprintf(name, sizeof name, "f%d", i);
        REQUIRE(dzfs_write(volume, name, name, strlen(name), &meta, 0) == 0);
    }
    REQUIRE(dzfs_close(volume) == 0);
}

static void the_last_slot_works_and_then_the_disk_is_full(void)
{
    struct twins twins;
    set_up(&twins, 33 * SECTORS_PER_MIB, 6);
    REQUIRE(dzfs_close(twins.volume) == 0);
    fill(twins.guest_disk, DZFS_VISIBLE_SLOTS - 1);
    fill(twins.host_disk, DZFS_VISIBLE_SLOTS - 1);
    REQUIRE(dzfs_open_device(twins.host_disk, DZFS_OPEN_WRITE, 0, &twins.volume) == 0);

    CHECK(save(&twins, "last", 0x8000, DZFS_FILE_MAX) == 0, "slot 1007 was refused");
    CHECK(save(&twins, "extra", FREE_RAM, 1) == DZFS_E_FULL, "slot 1008 was allowed");
    rename_file(&twins, "last", "fourteen-chars");
    set_attributes(&twins, "fourteen-chars", DZFS_ATTR_HIDDEN);
    delete_file(&twins, "f256");
    CHECK(save(&twins, "again", FREE_RAM, 600) == 0, "slot 256 was not reused");
    CHECK(same_files(&twins), "the disks differ");
    tear_down(&twins);
}

static void note_write(void *context, const struct drive_event *event)
{
    char *order = context;
    if (event->written)
        snprintf(order + strlen(order), ORDER_SIZE - strlen(order), " %u", event->sector);
}

/* So that a power cut after any of them shows neither junk nor a file without its data. */
static void save_writes_data_then_end_mark_then_entry(void)
{
    struct twins twins;
    set_up(&twins, SECTORS_PER_MIB, 7);
    fill(twins.guest_disk, 15);
    uint8_t junk[DZFS_SECTOR_SIZE];
    memset(junk, 0xE5, sizeof junk);
    REQUIRE(dzfs_device_write(twins.guest_disk, 2, 1, junk) == 0);

    char order[ORDER_SIZE] = "";
    twins.rig->machine->drives.context = order;
    twins.rig->machine->drives.report = note_write;
    save(&twins, "sixteenth", FREE_RAM, 513);
    CHECK(strcmp(order, " 1025 1026 2 1") == 0, "it wrote sectors%s", order);
    tear_down(&twins);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(random_commands_leave_the_same_files),
        UNIT_TEST(the_largest_file_fits_slot_2),
        UNIT_TEST(both_refuse_the_same_names),
        UNIT_TEST(the_last_slot_works_and_then_the_disk_is_full),
        UNIT_TEST(save_writes_data_then_end_mark_then_entry),
    };
    return unit_run(tests, COUNT_OF(tests));
}
