#include "tests/dzfs/faulty.h"

#include "tests/harness/unit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define EXHAUSTIVE 10
#define RANDOM_SUBSETS 64

struct event {
    enum {
        WRITE,
        RESIZE,
        SYNC
    } kind;
    uint32_t sector; /* for RESIZE, the new count */
    uint8_t bytes[DZFS_SECTOR_SIZE];
};

struct faulty {
    struct dzfs_device device;
    struct dzfs_device *stored;  /* as it was at faulty_start() */
    struct dzfs_device *current; /* an overlay on that */
    uint32_t stored_sectors, stored_odd_bytes;
    struct event *events;
    size_t count, room;
    bool armed, failed, lasting, skip_syncs;
    bool repeat_sync_errors;
    int sync_error;
    size_t steps_left;
};

static bool must_fail(struct faulty *faulty)
{
    if (!faulty->armed || (!faulty->failed && faulty->steps_left-- > 0))
        return false;
    faulty->armed = faulty->lasting;
    faulty->failed = true;
    return true;
}

static void record(struct faulty *faulty, const struct event *event)
{
    if (faulty->count == faulty->room) {
        faulty->room = faulty->room * 2 + 64;
        faulty->events = reallocarray(faulty->events, faulty->room, sizeof *event);
        REQUIRE(faulty->events);
    }
    faulty->events[faulty->count++] = *event;
}

static int faulty_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    return dzfs_device_read(((struct faulty *)device)->current, sector, count, buffer);
}

static int faulty_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                        const void *buffer)
{
    struct faulty *faulty = (struct faulty *)device;
    for (uint32_t i = 0; i < count; i++) {
        if (must_fail(faulty))
            return -EIO;
        struct event event = {.kind = WRITE, .sector = sector + i};
        memcpy(event.bytes, (const uint8_t *)buffer + (size_t)i * DZFS_SECTOR_SIZE,
               DZFS_SECTOR_SIZE);
        record(faulty, &event);
        REQUIRE(!dzfs_device_write(faulty->current, event.sector, 1, event.bytes));
    }
    return 0;
}

static int faulty_sync(struct dzfs_device *device)
{
    struct faulty *faulty = (struct faulty *)device;
    if (must_fail(faulty)) {
        faulty->sync_error = faulty->repeat_sync_errors ? -EIO : 0;
        return -EIO;
    }
    if (faulty_unsynced(device) && !faulty->skip_syncs)
        record(faulty, &(struct event){.kind = SYNC});
    return faulty->sync_error;
}

static int faulty_resize(struct dzfs_device *device, uint64_t bytes)
{
    struct faulty *faulty = (struct faulty *)device;
    uint32_t sectors = (uint32_t)(bytes / DZFS_SECTOR_SIZE);
    REQUIRE(sectors <= faulty->stored->sectors);
    if (must_fail(faulty))
        return -EIO;
    record(faulty, &(struct event){.kind = RESIZE, .sector = sectors});
    return 0;
}

static void faulty_destroy(struct dzfs_device *device)
{
    struct faulty *faulty = (struct faulty *)device;
    dzfs_device_abandon(faulty->current);
    dzfs_device_abandon(faulty->stored);
    free(faulty->events);
    free(faulty);
}

struct dzfs_device *faulty_create(uint32_t sectors)
{
    static const struct dzfs_device_ops ops = {.read = faulty_read,
                                               .write = faulty_write,
                                               .sync = faulty_sync,
                                               .resize = faulty_resize,
                                               .destroy = faulty_destroy};
    struct faulty *faulty = calloc(1, sizeof *faulty);
    REQUIRE(faulty);
    faulty->device = (struct dzfs_device){.ops = &ops, .sectors = sectors};
    faulty->stored_sectors = sectors;
    REQUIRE(!dzfs_device_memory(sectors, &faulty->stored));
    REQUIRE(!dzfs_device_overlay(faulty->stored, &faulty->current));
    return &faulty->device;
}

void faulty_start(struct dzfs_device *device)
{
    struct faulty *faulty = (struct faulty *)device;
    for (size_t i = 0; i < faulty->count; i++) {
        const struct event *event = &faulty->events[i];
        REQUIRE(event->kind != WRITE ||
                !dzfs_device_write(faulty->stored, event->sector, 1, event->bytes));
    }
    faulty->stored_sectors = device->sectors;
    faulty->stored_odd_bytes = device->odd_bytes;
    faulty->count = 0;
}

static size_t count_events(const struct dzfs_device *device, unsigned kind)
{
    const struct faulty *faulty = (const struct faulty *)device;
    size_t count = 0;
    for (size_t i = 0; i < faulty->count; i++)
        count += faulty->events[i].kind == kind;
    return count;
}

size_t faulty_writes(const struct dzfs_device *device)
{
    return count_events(device, WRITE);
}

size_t faulty_syncs(const struct dzfs_device *device)
{
    return count_events(device, SYNC);
}

bool faulty_unsynced(const struct dzfs_device *device)
{
    const struct faulty *faulty = (const struct faulty *)device;
    return faulty->count > 0 && faulty->events[faulty->count - 1].kind != SYNC;
}

void faulty_fail_after(struct dzfs_device *device, size_t steps)
{
    struct faulty *faulty = (struct faulty *)device;
    faulty->armed = true;
    faulty->failed = faulty->lasting = false;
    faulty->steps_left = steps;
}

void faulty_fail_from(struct dzfs_device *device, size_t steps)
{
    faulty_fail_after(device, steps);
    ((struct faulty *)device)->lasting = true;
}

void faulty_recover(struct dzfs_device *device)
{
    struct faulty *faulty = (struct faulty *)device;
    faulty->armed = faulty->repeat_sync_errors = false;
    faulty->sync_error = 0;
}

void faulty_repeat_sync_errors(struct dzfs_device *device)
{
    ((struct faulty *)device)->repeat_sync_errors = true;
}

void faulty_skip_syncs(struct dzfs_device *device, bool skip)
{
    ((struct faulty *)device)->skip_syncs = skip;
}

bool faulty_failed(const struct dzfs_device *device)
{
    return ((const struct faulty *)device)->failed;
}

static size_t subset_count(size_t writes)
{
    return writes <= EXHAUSTIVE ? (size_t)1 << writes : 3 * writes + 1 + RANDOM_SUBSETS;
}

static bool in_subset(size_t subset, size_t write, size_t writes, uint64_t *seed)
{
    if (writes <= EXHAUSTIVE)
        return subset >> write & 1;
    if (subset < 2 * writes)
        return (write == subset % writes) == (subset < writes);
    return subset <= 3 * writes ? write < subset - 2 * writes : unit_random(seed) & 1;
}

/* The size is kept apart, so that writes still land after a shrink that came before them. */
static void apply(struct dzfs_device *state, const struct event *event, uint32_t *sectors)
{
    if (event->kind == RESIZE)
        *sectors = event->sector;
    else
        REQUIRE(!dzfs_device_write(state, event->sector, 1, event->bytes));
}

/* The sectors under a state are all there, so only its size changes. */
static int resize_state(struct dzfs_device *state, uint64_t bytes)
{
    (void)state;
    (void)bytes;
    return 0;
}

size_t faulty_each_cut(struct dzfs_device *device,
                       void (*visit)(struct dzfs_device *state, void *context), void *context)
{
    const struct faulty *faulty = (const struct faulty *)device;
    struct dzfs_device *synced, *state;
    uint32_t synced_sectors = faulty->stored_sectors;
    uint64_t seed = 1;
    size_t states = 0;
    REQUIRE(!dzfs_device_overlay(faulty->stored, &synced));
    for (size_t start = 0, writes; start < faulty->count; start += writes + 1) {
        const struct event *events = faulty->events + start;
        for (writes = 0; start + writes < faulty->count && events[writes].kind != SYNC;)
            writes++;
        for (size_t subset = 0; subset < subset_count(writes); subset++, states++) {
            uint32_t sectors = synced_sectors;
            REQUIRE(!dzfs_device_overlay(synced, &state));
            for (size_t i = 0; i < writes; i++)
                if (in_subset(subset, i, writes, &seed))
                    apply(state, &events[i], &sectors);
            struct dzfs_device_ops ops = *state->ops;
            ops.resize = resize_state;
            state->ops = &ops;
            state->sectors = sectors;
            state->odd_bytes = sectors == faulty->stored_sectors ? faulty->stored_odd_bytes : 0;
            visit(state, context);
            dzfs_device_abandon(state);
        }
        for (size_t i = 0; i < writes; i++)
            apply(synced, &events[i], &synced_sectors);
    }
    dzfs_device_abandon(synced);
    return states;
}
