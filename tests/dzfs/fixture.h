/* Disks for tests: making them, filling them, and damaging them byte by byte. */
#ifndef TESTS_DZFS_FIXTURE_H
#define TESTS_DZFS_FIXTURE_H

#include "dzfs/check/check.h"
#include "dzfs/disk.h"
#include "tests/dzfs/faulty.h"
#include "tests/dzfs/guest.h"
#include "tests/harness/unit.h"

/* Offsets in an entry. */
enum {
    AT_NAME = 0x00,
    AT_CREATED = 0x0F,
    AT_MODIFIED = 0x13,
    AT_SIZE = 0x17,
    AT_COUNT = 0x19,
    AT_NUMBER = 0x1A,
    AT_FIRST = 0x1C,
    AT_LOAD = 0x1E,
};

static inline uint32_t home_of(uint32_t slot)
{
    return 65 + 64 * slot;
}

/* A formatted, fault-injecting device with room for exactly `slots` files. */
struct dzfs_device *make_disk(uint32_t slots);

/* Opens it for writing, with these extra flags. */
dzfs_volume *open_disk(struct dzfs_device *device, unsigned flags);

/* Bytes that depend on the seed. A shorter run is the start of a longer one. */
void make_data(uint8_t *data, size_t size, uint64_t seed);

/* Creates or replaces a file of such bytes. */
int put_file(dzfs_volume *volume, const char *name, size_t size, uint64_t seed);

/* Adds f0, f1 and so on, each of `size` bytes, with its number as the seed. */
void fill_disk(struct dzfs_device *device, uint32_t count, size_t size);

/* Whether a file holds exactly such bytes. */
bool file_holds(dzfs_volume *volume, const char *name, size_t size, uint64_t seed);

void poke(struct dzfs_device *device, uint64_t offset, const void *bytes, size_t size);
void poke_entry(struct dzfs_device *device, uint32_t slot, size_t at, const void *bytes,
                size_t size);
void poke_word(struct dzfs_device *device, uint32_t slot, size_t at, uint32_t value);

void fill_sector(struct dzfs_device *device, uint32_t number, uint8_t value);

/*
 * Makes a slot's file BIG bytes of seed 100 + slot, with the last sector 256 too low, as dzOS
 * does.
 */
#define BIG 32700
void save_big(struct dzfs_device *device, uint32_t slot);

/* How many problems dzfs_check() finds: all of them, or only the errors. */
size_t count_problems(dzfs_volume *volume, bool only_errors);

/* The problem with this code and slot, or NULL. */
const struct dzfs_problem *find_problem(const struct dzfs_report *report, const char *code,
                                        int slot);

#endif
