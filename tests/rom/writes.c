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

struct disks {
    const struct model *model;
    struct rig *rig;
    struct dzfs_device *guest_disk, *host_disk;
    dzfs_volume *volume; /* on host_disk */
    uint8_t memory[MEMORY_SIZE];
    uint64_t seed;
    unsigned saves, full_disks;
};

static void set_up(struct disks *disks, const struct model *model, uint32_t sectors, uint64_t seed)
{
    *disks = (struct disks){.model = model,
                            .guest_disk = rig_disk(sectors),
                            .host_disk = rig_disk(sectors),
                            .seed = seed};
    REQUIRE(dzfs_open_device(disks->host_disk, DZFS_OPEN_WRITE, 0, &disks->volume) == 0);
    disks->rig =
        rig_boot(model, NULL, &(struct drives){.units[1] = {disks->guest_disk, "disk.img"}});
    rig_type(disks->rig, "setdate 2311095"); /* rig_time, which the Mark I cannot read */
    rig_type(disks->rig, "settime 192342");
    for (size_t at = FREE_RAM; at < MEMORY_SIZE; at++)
        disks->memory[at] = (uint8_t)unit_random(&disks->seed);
    rig_write(disks->rig, FREE_RAM, disks->memory + FREE_RAM, MEMORY_SIZE - FREE_RAM);
}

static void tear_down(struct disks *disks)
{
    rig_free(disks->rig);
    dzfs_close(disks->volume);
    dzfs_device_close(disks->guest_disk);
    dzfs_device_close(disks->host_disk);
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
static bool same_files(struct disks *disks)
{
    dzfs_volume *guest = NULL;
    REQUIRE(dzfs_open_device(disks->guest_disk, 0, 0, &guest) == 0);
    uint32_t guest_cursor = 0;
    uint32_t host_cursor = 0;
    struct dzfs_stat got;
    struct dzfs_stat wanted;
    bool same = true;
    while (same && dzfs_next(disks->volume, &host_cursor, &wanted)) {
        uint8_t got_data[DZFS_FILE_MAX];
        uint8_t wanted_data[DZFS_FILE_MAX];
        same = dzfs_next(guest, &guest_cursor, &got) && same_entry(&got, &wanted) &&
               dzfs_read(guest, got.slot, got_data, got.size) == 0 &&
               dzfs_read(disks->volume, wanted.slot, wanted_data, wanted.size) == 0 &&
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

static int save(struct disks *disks, const char *name, unsigned address, unsigned size)
{
    struct dzfs_meta meta = {.load = (uint16_t)address, .created = rig_time, .modified = rig_time};
    if (disks->model == &mark1)
        meta.attributes = DZFS_ATTR_EXECUTABLE;
    int error = dzfs_write(disks->volume, name, disks->memory + address, size, &meta, 0);
    rig_type(disks->rig, "save %04X,%u", address, size);
    expect(rig_type(disks->rig, "%s", name), message_for(error, "File saved"), name);
    disks->saves += !error;
    disks->full_disks += error == DZFS_E_FULL;
    return error;
}

/* libdzfs ignores attributes. If they forbid a change, checks that the shell said so. */
static bool refused(struct disks *disks, const char *reply, const char *name, unsigned attributes)
{
    struct dzfs_stat stat;
    if (dzfs_lookup(disks->volume, name, &stat) != 0 || !(stat.meta.attributes & attributes))
        return false;
    expect(reply, "File is protected", name);
    return true;
}

static void delete_file(struct disks *disks, const char *name)
{
    const char *reply = rig_type(disks->rig, "delete %s", name);
    if (!refused(disks, reply, name, DZFS_ATTR_READ_ONLY | DZFS_ATTR_SYSTEM))
        expect(reply, message_for(dzfs_remove(disks->volume, name), "File deleted"), name);
}

static void rename_file(struct disks *disks, const char *from, const char *to)
{
    const char *reply = rig_type(disks->rig, "rename %s,%s", from, to);
    if (!refused(disks, reply, from, DZFS_ATTR_READ_ONLY | DZFS_ATTR_SYSTEM))
        expect(reply, message_for(dzfs_rename(disks->volume, from, to, 0), "File renamed"), from);
}

static void set_attributes(struct disks *disks, const char *name, unsigned bits)
{
    char letters[] = "RHSE";
    for (size_t i = 0; letters[i]; i++)
        if (!(bits >> i & 1))
            letters[i] = '-';
    const char *reply = rig_type(disks->rig, "chgattr %s,%s", name, letters);
    if (refused(disks, reply, name, DZFS_ATTR_SYSTEM))
        return;
    struct dzfs_stat stat;
    int error = dzfs_lookup(disks->volume, name, &stat);
    if (!error) {
        stat.meta.attributes = (uint8_t)bits;
        error = dzfs_set_meta(disks->volume, name, &stat.meta);
    }
    expect(reply, message_for(error, "File Attributes changed"), name);
}

static unsigned pick(struct disks *disks, unsigned count)
{
    return unit_random(&disks->seed) % count;
}

/* Name `index` of a small set, with every length that the model allows. */
static void make_name(const struct disks *disks, unsigned index, char name[DZFS_NAME_MAX + 1])
{
    unsigned longest = disks->model == &mark1 ? DZFS_NAME_MAX - 1 : DZFS_NAME_MAX;
    snprintf(name, DZFS_NAME_MAX + 1, "%c%.*s", '@' + index, (int)(index % longest),
             "bC.d_0-123456");
}

static void random_step(struct disks *disks)
{
    static const unsigned edges[] = {0, 1, 511, 512, 513, 1024, 32256, 32257, 32768};
    char name[DZFS_NAME_MAX + 1];
    char other[DZFS_NAME_MAX + 1];
    unsigned index = pick(disks, RANDOM_NAMES);
    make_name(disks, index, name);
    make_name(disks, (index + 1 + pick(disks, RANDOM_NAMES - 1)) % RANDOM_NAMES, other);

    unsigned choice = pick(disks, 10);
    if (choice < 5) {
        unsigned size = pick(disks, 3) ? pick(disks, 2000) : edges[pick(disks, COUNT_OF(edges))];
        save(disks, name, FREE_RAM + pick(disks, MEMORY_SIZE - FREE_RAM - size), size);
    } else if (choice < 7) {
        delete_file(disks, name);
    } else if (choice < 9) {
        rename_file(disks, name, other);
    } else { /* S cannot be taken off again, so it is set rarely */
        set_attributes(disks, name, pick(disks, 16) & (pick(disks, 4) ? ~4U : ~0U));
    }
}

static void random_commands_leave_the_same_files(void)
{
    for (uint64_t seed = 1; seed <= MODELS + 1; seed++) {
        struct disks disks;
        /* The image ends inside a block, which must therefore stay unused. */
        set_up(&disks, models[(seed + 1) % MODELS], FIRST_BLOCK + RANDOM_SLOTS * BLOCK_SECTORS + 30,
               seed);
        for (int step = 0; step < RANDOM_STEPS; step++) {
            random_step(&disks);
            if (!CHECK(same_files(&disks), "seed %d: the disks differ after step %d", (int)seed,
                       step))
                break;
        }
        CHECK(disks.saves > 2 * RANDOM_SLOTS && disks.full_disks > 0,
              "seed %d saved %u files and was refused %u", (int)seed, disks.saves,
              disks.full_disks);
        tear_down(&disks);
    }
}

/* In dzOS, this file's last sector lands on the superblock. */
static void the_largest_file_fits_slot_2(void)
{
    struct disks disks;
    set_up(&disks, &mark3, SECTORS_PER_MIB, 4);
    save(&disks, "a", FREE_RAM, 1);
    save(&disks, "b", FREE_RAM, 1);
    CHECK(save(&disks, "c", 0x8000, DZFS_FILE_MAX) == 0, "it was refused");
    CHECK(save(&disks, "d", FREE_RAM, DZFS_FILE_MAX + 1) == DZFS_E_TOO_BIG, "one more was allowed");
    CHECK(same_files(&disks), "the disks differ");
    tear_down(&disks);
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
    struct disks disks;
    set_up(&disks, &mark3, SECTORS_PER_MIB, 5);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        save(&disks, names[i], FREE_RAM, 1);
    CHECK(disks.saves == 5, "%u names were allowed", disks.saves);
    CHECK(same_files(&disks), "the disks differ");
    tear_down(&disks);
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
    struct disks disks;
    set_up(&disks, &mark3, 33 * SECTORS_PER_MIB, 6);
    REQUIRE(dzfs_close(disks.volume) == 0);
    fill(disks.guest_disk, DZFS_VISIBLE_SLOTS - 1);
    fill(disks.host_disk, DZFS_VISIBLE_SLOTS - 1);
    REQUIRE(dzfs_open_device(disks.host_disk, DZFS_OPEN_WRITE, 0, &disks.volume) == 0);

    CHECK(save(&disks, "last", 0x8000, DZFS_FILE_MAX) == 0, "slot 1007 was refused");
    CHECK(save(&disks, "extra", FREE_RAM, 1) == DZFS_E_FULL, "slot 1008 was allowed");
    rename_file(&disks, "last", "fourteen-chars");
    set_attributes(&disks, "fourteen-chars", DZFS_ATTR_HIDDEN);
    delete_file(&disks, "f256");
    CHECK(save(&disks, "again", FREE_RAM, 600) == 0, "slot 256 was not reused");
    CHECK(same_files(&disks), "the disks differ");
    tear_down(&disks);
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
    struct disks disks;
    set_up(&disks, &mark3, SECTORS_PER_MIB, 7);
    fill(disks.guest_disk, 15);
    uint8_t junk[DZFS_SECTOR_SIZE];
    memset(junk, 0xE5, sizeof junk);
    REQUIRE(dzfs_device_write(disks.guest_disk, 2, 1, junk) == 0);

    char order[ORDER_SIZE] = "";
    disks.rig->machine->drives.context = order;
    disks.rig->machine->drives.report = note_write;
    save(&disks, "sixteenth", FREE_RAM, 513);
    CHECK(strcmp(order, " 1025 1026 2 1") == 0, "it wrote sectors%s", order);
    tear_down(&disks);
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
