/*
 * Fuzzes everything that reads an image. The input is a header of 8 bytes, then the superblock's
 * first 64 bytes, then the table; or, if it starts like gzip, a whole gzip file.
 * Beyond not crashing: a repair must keep every file's bytes, keep working files working, and leave
 * nothing for a second one; and no change may call a disk damaged in which the check finds no
 * error.
 */
#include "dzfs/check/check.h"
#include "dzfs/disk.h"
#include "dzfs/layout/foreign.h"
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define HEADER 8
#define SUPERBLOCK 64
#define MOST_BLOCKS 24
#define MOST_FILES 1024

static void demand(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "failed: %s\n", what);
        abort();
    }
}

static void put_bytes(struct dzfs_device *device, uint32_t first, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += DZFS_SECTOR_SIZE) {
        uint8_t sector[DZFS_SECTOR_SIZE] = {0};
        memcpy(sector, bytes + at, size - at < sizeof sector ? size - at : sizeof sector);
        (void)dzfs_device_write(device, first++, 1, sector);
    }
}

/* The header gives the size, and which blocks have data in their first and last sectors. */
static struct dzfs_device *build_image(const uint8_t *input, size_t size)
{
    struct dzfs_device *device;
    demand(!dzfs_device_memory((input[0] + input[1] * 256U) % (66U + 64 * MOST_BLOCKS), &device),
           "memory");
    for (uint32_t bit = 0; bit < 2 * MOST_BLOCKS; bit++)
        if (input[2 + bit / 8] >> bit % 8 & 1)
            put_bytes(device, 65 + 64 * (bit / 2) + 63 * (bit % 2), &(uint8_t){(uint8_t)(bit + 1)},
                      1);
    put_bytes(device, 0, input + HEADER, SUPERBLOCK);
    put_bytes(device, 1, input + HEADER + SUPERBLOCK, size - HEADER - SUPERBLOCK);
    return device;
}

struct contents {
    size_t count;
    unsigned long sums[MOST_FILES];
};

/* A checksum of each readable file that no repair has reason to cut. */
static void read_files(dzfs_volume *volume, struct contents *contents)
{
    uint8_t data[DZFS_READ_MAX];
    struct dzfs_stat file, again;
    struct dzfs_problem problem;
    contents->count = 0;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);) {
        demand(!dzfs_lookup(volume, file.name, &again) && again.slot == file.slot,
               "names lead back");
        demand(!strchr(file.name, '/') && strcmp(file.name, "..") != 0, "names are safe");
        for (const char *letter = file.name; *letter; letter++)
            demand(*letter > ' ' && *letter <= '~', "names are printable");
        bool garbled = dzfs_diagnose(volume, file.slot, &problem) &&
                       strcmp(problem.code, "overwritten-entry") == 0;
        if (!dzfs_read(volume, file.slot, data, file.size) && !file.deleted && !garbled &&
            file.size > 0 && file.size <= DZFS_FILE_MAX)
            contents->sums[contents->count++] = crc32(0, data, file.size);
    }
}

static void demand_kept(dzfs_volume *volume, const struct contents *before, const char *what)
{
    struct contents after;
    read_files(volume, &after);
    for (size_t i = 0; i < before->count; i++) {
        size_t j = 0;
        while (j < after.count && after.sums[j] != before->sums[i])
            j++;
        demand(j < after.count, what);
    }
}

/*
 * A checksum of what dzOS would load for a name, up to `size` bytes. False if it would not find the
 * name, or not load that much.
 */
static bool load_as_dzos(struct dzfs_device *device, const uint8_t *name, uint32_t size,
                         unsigned long *sum)
{
    uint8_t table[64 * DZFS_SECTOR_SIZE], data[DZFS_READ_MAX + 1];
    const uint8_t *space = memchr(name, ' ', DZFS_NAME_MAX), *entry = table;
    size_t compared = space ? (size_t)(space - name) + 1 : DZFS_NAME_MAX;
    demand(!dzfs_device_read(device, 1, 64, table), "the table is readable");
    while (entry < table + 32 * DZFS_VISIBLE_SLOTS && *entry && memcmp(entry, name, compared) != 0)
        entry += 32;
    uint32_t sectors = (size + DZFS_SECTOR_SIZE - 1) / DZFS_SECTOR_SIZE;
    if (memcmp(entry, name, compared) != 0 || entry[0x19] < sectors ||
        dzfs_device_read(device, entry[0x1C] + entry[0x1D] * 256U, sectors, data))
        return false;
    *sum = crc32(0, data, size);
    return true;
}

struct working_files {
    size_t count;
    struct dzfs_stat files[MOST_FILES];
    unsigned long sums[MOST_FILES];
};

/* The files of which the check says no more than that they lie oddly, or have odd names. */
static void find_working(dzfs_volume *volume, struct working_files *working)
{
    struct dzfs_stat file;
    struct dzfs_problem problem;
    working->count = 0;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);) {
        if (file.deleted || (dzfs_diagnose(volume, file.slot, &problem) && problem.unusable))
            continue;
        demand(load_as_dzos(dzfs_volume_device(volume), file.stored_name, file.size,
                            &working->sums[working->count]),
               "a file with no fault loads");
        working->files[working->count++] = file;
    }
}

static void demand_working(dzfs_volume *volume, const struct working_files *working)
{
    for (size_t i = 0; i < working->count; i++) {
        unsigned long sum;
        demand(load_as_dzos(dzfs_volume_device(volume), working->files[i].stored_name,
                            working->files[i].size, &sum) &&
                   sum == working->sums[i],
               "a working file still works after the repair");
    }
}

static void try_repair(dzfs_volume *volume, const struct contents *before)
{
    struct dzfs_report first = {0}, second = {0};
    struct dzfs_info info;
    static struct working_files working;
    find_working(volume, &working);
    demand(!dzfs_repair(volume, &first), "repair succeeds");
    demand_working(volume, &working);
    demand_kept(volume, before, "repair keeps every file");
    dzfs_get_info(volume, &info);
    demand(!dzfs_repair(volume, &second), "a second repair succeeds");
    for (size_t i = 0; i < second.count && info.free_slots > 0; i++)
        demand(!second.problems[i].error && !second.problems[i].repaired, second.problems[i].code);
    free(first.problems);
    free(second.problems);
}

static void demand_agreement(dzfs_volume *volume, int error)
{
    if (error != DZFS_E_DAMAGED)
        return;
    struct dzfs_report report;
    bool damaged = false;
    demand(!dzfs_check(volume, &report), "check succeeds");
    for (size_t i = 0; i < report.count; i++)
        damaged = damaged || report.problems[i].error;
    dzfs_report_free(&report);
    demand(damaged, "only a damaged disk is called damaged");
}

/* Each change may be refused, but none may touch another file. */
static void try_changes(dzfs_volume *volume, const struct contents *before)
{
    uint8_t data[DZFS_FILE_MAX] = {1};
    if (!dzfs_write(volume, "fuzz-new", data, sizeof data, NULL, 0)) {
        data[0] = 2;
        (void)dzfs_write(volume, "fuzz-new", data, sizeof data, NULL, DZFS_REPLACE);
    }
    demand_kept(volume, before, "put keeps every file");
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);)
        demand_agreement(volume, dzfs_write(volume, file.name, NULL, sizeof data, NULL,
                                            DZFS_REPLACE | DZFS_DRY_RUN));
    demand_agreement(volume, dzfs_compact(volume));
    demand_kept(volume, before, "compact keeps every file");
}

static void try_on_overlay(struct dzfs_device *device, unsigned flags,
                           void (*action)(dzfs_volume *, const struct contents *))
{
    struct dzfs_device *overlay;
    dzfs_volume *volume;
    struct contents before;
    demand(!dzfs_device_overlay(device, &overlay), "overlay");
    if (!dzfs_open_device(overlay, DZFS_OPEN_WRITE | flags, 0, &volume)) {
        read_files(volume, &before);
        action(volume, &before);
        demand(!dzfs_close(volume), "close");
    }
    dzfs_device_abandon(overlay);
}

static void try_gzip(const uint8_t *input, size_t size)
{
    char path[] = "/tmp/dzfs-fuzz-XXXXXX";
    int fd = mkstemp(path);
    demand(fd >= 0 && write(fd, input, size) == (ssize_t)size, "a temporary file");
    dzfs_volume *volume;
    if (!dzfs_open(path, 0, 0, &volume))
        dzfs_close(volume);
    unlink(path);
    close(fd);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    if (size >= 3 && memcmp(input, "\x1F\x8B\x08", 3) == 0) {
        try_gzip(input, size);
    } else if (size >= HEADER + SUPERBLOCK) {
        struct dzfs_device *device = build_image(input, size);
        (void)dzfs_identify(device);
        try_on_overlay(device, DZFS_OPEN_SALVAGE, try_repair);
        try_on_overlay(device, 0, try_changes);
        dzfs_device_abandon(device);
    }
    return 0;
}
