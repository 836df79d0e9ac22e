#include "tests/dzfs/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct dzfs_time moment = {2023, 11, 9, 19, 23, 42};

struct dzfs_device *make_disk(uint32_t slots)
{
    struct dzfs_device *device = faulty_create(home_of(slots));
    REQUIRE(!dzfs_format(device, &(struct dzfs_format){.label = "TEST", .created = moment}));
    return device;
}

dzfs_volume *open_disk(struct dzfs_device *device, unsigned flags)
{
    dzfs_volume *volume = NULL;
    REQUIRE(!dzfs_open_device(device, DZFS_OPEN_WRITE | flags, 0, &volume));
    return volume;
}

void make_data(uint8_t *data, size_t size, uint64_t seed)
{
    for (size_t i = 0; i < size; i += sizeof(uint32_t)) {
        uint32_t bytes = unit_random(&seed) | 1;
        memcpy(data + i, &bytes, size - i < sizeof bytes ? size - i : sizeof bytes);
    }
}

int put_file(dzfs_volume *volume, const char *name, size_t size, uint64_t seed)
{
    uint8_t data[DZFS_FILE_MAX + 1];
    make_data(data, size, seed);
    struct dzfs_meta meta = {.load = DZFS_FREE_RAM, .created = moment, .modified = moment};
    return dzfs_write(volume, name, data, size, &meta, DZFS_REPLACE);
}

void fill_disk(struct dzfs_device *device, uint32_t count, size_t size)
{
    dzfs_volume *volume = open_disk(device, DZFS_OPEN_BATCH | DZFS_OPEN_ALL_SLOTS);
    for (uint32_t i = 0; i < count; i++) {
        char name[DZFS_TEXT_SIZE];
        (void)snprintf(name, sizeof name, "f%u", i);
        REQUIRE(!put_file(volume, name, size, i));
    }
    REQUIRE(!dzfs_close(volume));
}

bool file_holds(dzfs_volume *volume, const char *name, size_t size, uint64_t seed)
{
    uint8_t expected[DZFS_FILE_MAX], actual[DZFS_FILE_MAX];
    struct dzfs_stat file;
    make_data(expected, size, seed);
    return !dzfs_lookup(volume, name, &file) && file.size == size &&
           !dzfs_read(volume, file.slot, actual, size) && memcmp(expected, actual, size) == 0;
}

void poke(struct dzfs_device *device, uint64_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0, step; done < size; done += step) {
        uint8_t sector[DZFS_SECTOR_SIZE];
        uint32_t number = (uint32_t)((offset + done) / sizeof sector);
        size_t at = (size_t)((offset + done) % sizeof sector);
        step = size - done < sizeof sector - at ? size - done : sizeof sector - at;
        REQUIRE(!dzfs_device_read(device, number, 1, sector));
        memcpy(sector + at, (const uint8_t *)bytes + done, step);
        REQUIRE(!dzfs_device_write(device, number, 1, sector));
    }
}

void poke_entry(struct dzfs_device *device, uint32_t slot, size_t at, const void *bytes,
                size_t size)
{
    poke(device, DZFS_SECTOR_SIZE + 32 * slot + at, bytes, size);
}

void poke_word(struct dzfs_device *device, uint32_t slot, size_t at, uint32_t value)
{
    poke_entry(device, slot, at, (uint8_t[]){(uint8_t)value, (uint8_t)(value >> 8)}, 2);
}

size_t count_problems(dzfs_volume *volume, bool only_errors)
{
    struct dzfs_report report = {0};
    REQUIRE(!dzfs_check(volume, &report));
    size_t count = 0;
    for (size_t i = 0; i < report.count; i++)
        count += report.problems[i].error || !only_errors;
    free(report.problems);
    return count;
}

void fill_sector(struct dzfs_device *device, uint32_t number, uint8_t value)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    memset(sector, value, sizeof sector);
    REQUIRE(!dzfs_device_write(device, number, 1, sector));
}

void save_big(struct dzfs_device *device, uint32_t slot)
{
    uint8_t data[DZFS_FILE_MAX] = {0};
    make_data(data, BIG, 100 + slot);
    REQUIRE(!dzfs_device_write(device, home_of(slot), 63, data));
    REQUIRE(!dzfs_device_write(device, home_of(slot) + 63 - 256, 1, data + 63 * DZFS_SECTOR_SIZE));
    poke_word(device, slot, AT_SIZE, BIG);
    poke_entry(device, slot, AT_COUNT, "\x40", 1);
}

const struct dzfs_problem *find_problem(const struct dzfs_report *report, const char *code,
                                        int slot)
{
    for (size_t i = 0; i < report->count; i++)
        if (report->problems[i].slot == slot && strcmp(report->problems[i].code, code) == 0)
            return &report->problems[i];
    return NULL;
}
