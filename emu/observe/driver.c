#include "emu/observe/driver.h"

#include "emu/board.h"
#include "emu/observe/forecast.h"

#include <stdlib.h>
#include <string.h>

/*
 * Watching is slow, so the longer the guest has been at work, the more rarely it is watched. Most
 * often it gets a *glance*, enough for a loop that only polls. A silent guest also gets a *look* of
 * a few frames, which finds a game's main loop or a hang. Slower loops take a forecast's *search*.
 */
enum {
    COPY_BYTES_PER_TSTATE = 96,
    TRAFFIC_INTERVAL = 64 * 1024, /* the most while there is output or disk traffic */
    LAST_INTERVAL = 1024 * 1024,  /* for a young guest */

    GLANCE_TSTATES = 4000,
    POLLING_TSTATES = 32000, /* time for a slow polling loop to repeat */
    FRAMES_PER_LOOK = 3,
    LOOKS_PER_SECOND = 2,
    /* The gaps grow with the guest's *age*, which is the time since its last key. */
    GLANCES_PER_AGE = 256,
    LOOKS_PER_AGE = 16,
    LONGEST_AGE_SECONDS = 128,

    LONGEST_FORECAST_GAP_SECONDS = 4,
    FIRST_SEARCH_SECONDS = 8,
    LONGEST_SEARCH_GAP_SECONDS = 1024
};

static uint64_t seconds(const struct driver *driver, unsigned count)
{
    return (uint64_t)count * driver->machine->clock_hz;
}

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

bool driver_init(struct driver *driver, struct machine *machine)
{
    *driver = (struct driver){.machine = machine,
                              .patience = DRIVER_PATIENCE_SECONDS,
                              .forecast = calloc(1, sizeof *driver->forecast)};
    driver_restart(driver);
    return driver->forecast && sandbox_init(&driver->sandbox, machine);
}

void driver_free(struct driver *driver)
{
    sandbox_free(&driver->sandbox);
    free(driver->forecast);
    driver->forecast = NULL;
}

static uint64_t look_length(const struct driver *driver)
{
    return FRAMES_PER_LOOK * machine_tick_length(driver->machine);
}

static void start_watching(struct driver *driver)
{
    uint64_t now = driver->machine->cpu.tstates;
    driver->started = driver->last_look = now;
    /* Each glance copies the machine, so a large one is worth running for longer first. */
    driver->interval = driver->machine->board->size / COPY_BYTES_PER_TSTATE;
    driver->next_glance = now + driver->interval;
    driver->next_forecast = now + look_length(driver); /* time to take a key, and echo it */
    driver->next_search = now + seconds(driver, FIRST_SEARCH_SECONDS);
    driver->foreseen = GUEST_BUSY;
    driver->stuck_since = MACHINE_NEVER;
}

void driver_restart(struct driver *driver)
{
    driver->cells.count = 0;
    start_watching(driver);
}

/* A wait is a hang once it has lasted, unchanged, for longer than a program would pause. */
static bool is_stuck(struct driver *driver, const struct observation *seen)
{
    const struct machine *machine = driver->machine;
    uint64_t now = machine->cpu.tstates;
    if (!seen->blocked || seen->polled || driver->stuck_since < machine->busy_until) {
        driver->stuck_since = MACHINE_NEVER;
    } else if (driver->stuck_since == MACHINE_NEVER ||
               memcmp(&seen->loop, &driver->stuck_loop, sizeof seen->loop) != 0) {
        driver->stuck_since = now;
        driver->stuck_loop = seen->loop;
    }
    return driver->stuck_since != MACHINE_NEVER &&
           now - driver->stuck_since >= seconds(driver, DRIVER_STUCK_SECONDS);
}

/* Output or disk traffic in the later half of the interval shows that the guest is at work. */
static bool has_traffic(const struct driver *driver)
{
    const struct machine *machine = driver->machine;
    return machine->cpu.tstates < machine->busy_until + driver->interval / 2;
}

/* The time between two glances or looks: `least` at first, and more as the guest works on. */
static uint64_t watching_gap(const struct driver *driver, uint64_t least, unsigned per_age)
{
    uint64_t age = driver->machine->cpu.tstates - driver->started;
    uint64_t gap = smaller(age, seconds(driver, LONGEST_AGE_SECONDS)) / per_age;
    return gap > least && driver->patience > 0 ? gap : least;
}

static bool look_is_due(const struct driver *driver)
{
    const struct machine *machine = driver->machine;
    uint64_t gap = machine->clock_hz / LOOKS_PER_SECOND;
    if (machine->busy_until >= driver->last_look)
        return machine->cpu.tstates >= machine->busy_until + gap;
    return machine->cpu.tstates >= driver->last_look + watching_gap(driver, gap, LOOKS_PER_AGE);
}

/* With no patience a key goes to any poll, once the guest has had time to take the last key. */
static bool is_eager(const struct driver *driver)
{
    return driver->patience == 0 &&
           driver->machine->cpu.tstates >= driver->started + look_length(driver);
}

static struct observation observe(struct driver *driver, bool look)
{
    struct watch_plan plan = {
        .length = look ? look_length(driver) : GLANCE_TSTATES,
        .polling_length = POLLING_TSTATES,
        .known = forecast_known(driver->forecast, driver->patience),
    };
    sandbox_load(&driver->sandbox, driver->machine);
    return watch(&driver->sandbox, &driver->cells, &plan);
}

/* True if the forecast finds that the guest may be waiting already. */
static bool look_ahead(struct driver *driver)
{
    const uint64_t now = driver->machine->cpu.tstates, age = now - driver->started;
    struct forecast_request request = {
        .machine = driver->machine,
        .sandbox = &driver->sandbox,
        .cells = &driver->cells,
        .patience = driver->patience,
        .spot_break_checks = driver->patience >= DRIVER_PATIENCE_SECONDS,
        .cancelled = driver->cancelled,
    };
    uint64_t earliest = forecast_make(driver->forecast, &request);
    driver->next_forecast = earliest + smaller(age, seconds(driver, LONGEST_FORECAST_GAP_SECONDS));
    driver->next_search = earliest + seconds(driver, FIRST_SEARCH_SECONDS) +
                          smaller(age, seconds(driver, LONGEST_SEARCH_GAP_SECONDS));
    return earliest == now;
}

static bool is_waiting(struct driver *driver, const struct observation *seen)
{
    if (!seen->endless && !seen->familiar)
        return false;
    driver->noisy = driver->sandbox.machine->busy_until > driver->machine->cpu.tstates;
    return true;
}

static enum guest_state study(struct driver *driver)
{
    const uint64_t now = driver->machine->cpu.tstates;
    const bool look = look_is_due(driver), eager = is_eager(driver);
    /* The key cells rarely move between keys, and if they have, a later glance finds them. */
    if (driver->cells.count == 0 || now >= driver->started + POLLING_TSTATES)
        driver->cells = key_cells_learn(&driver->sandbox, driver->machine);
    struct observation seen = observe(driver, look || eager);
    if (is_waiting(driver, &seen))
        return GUEST_WANTS_KEY;
    /* The copy has crashed, or has followed a known loop for long and left it: catch up first. */
    const uint64_t watched_until = driver->sandbox.machine->cpu.tstates;
    if (seen.wrapped || seen.astray)
        driver->foreseen = seen.wrapped ? GUEST_RAN_AWAY : GUEST_ASTRAY;
    if (driver->foreseen != GUEST_BUSY ||
        (seen.polled && watched_until > now + 2 * look_length(driver))) {
        driver->next_glance = watched_until;
        return GUEST_BUSY;
    }
    /* A HALT that no timer ends, and that a key's interrupt would, waits for that key. */
    if (seen.asleep && (look || eager))
        return driver->cells.count ? GUEST_WANTS_KEY : GUEST_HALTED;
    if (look) {
        driver->last_look = now;
        if (is_stuck(driver, &seen))
            return GUEST_STUCK;
    }
    if (seen.polled && eager && seen.first_poll > now + GLANCE_TSTATES) {
        driver->next_glance = seen.first_poll - GLANCE_TSTATES / 2;
        return GUEST_BUSY;
    }
    if (seen.polled && eager) {
        look_ahead(driver); /* only to know the loop again */
        return GUEST_WANTS_KEY;
    }
    bool due = now >= (seen.polled ? driver->next_forecast : driver->next_search);
    if (due && look_ahead(driver)) {
        seen = observe(driver, false);
        if (is_waiting(driver, &seen))
            return GUEST_WANTS_KEY;
    }
    return GUEST_BUSY;
}

/* Asks the board first, since that costs nothing. */
static enum guest_state assess(struct driver *driver)
{
    struct machine *machine = driver->machine;
    enum guest_state crash = machine->restarted ? GUEST_RESTARTED : driver->foreseen;
    if (crash != GUEST_BUSY) {
        machine->restarted = false;
        driver->foreseen = GUEST_BUSY;
        return crash;
    }
    if (machine->board->wants_key && machine->board->wants_key(machine, driver->offering))
        return GUEST_WANTS_KEY;
    if (!has_traffic(driver) || is_eager(driver) || machine->cpu.tstates >= driver->next_search ||
        (driver->noisy && driver->interval < TRAFFIC_INTERVAL))
        return study(driver);
    if (driver->interval >= TRAFFIC_INTERVAL)
        driver->interval = TRAFFIC_INTERVAL / 2; /* driver_wait() doubles it */
    return GUEST_BUSY;
}

enum guest_state driver_run(struct driver *driver, uint64_t deadline)
{
    static const enum guest_state states[] = {
        [MACHINE_RUNNING] = GUEST_BUSY,          [MACHINE_PAUSED] = GUEST_STOPPED,
        [MACHINE_RESTARTED] = GUEST_RESTARTED,   [MACHINE_IN_ROM_COPY] = GUEST_IN_ROM_COPY,
        [MACHINE_IN_ROM_GAP] = GUEST_IN_ROM_GAP, [MACHINE_IN_UNLOADED_MEMORY] = GUEST_UNLOADED,
    };
    struct machine *machine = driver->machine;
    if (machine->stop == MACHINE_RUNNING)
        machine_run(machine, deadline);
    enum guest_state state = states[machine->stop];
    machine->stop = MACHINE_RUNNING;
    return state;
}

enum guest_state driver_wait(struct driver *driver, uint64_t deadline)
{
    const struct z80 *cpu = &driver->machine->cpu;
    for (;;) {
        enum guest_state state = driver_run(driver, smaller(driver->next_glance, deadline));
        if (state != GUEST_BUSY || cpu->tstates < driver->next_glance)
            return state;
        state = assess(driver);
        if (state != GUEST_BUSY)
            return state;
        if (driver->interval < watching_gap(driver, LAST_INTERVAL, GLANCES_PER_AGE))
            driver->interval *= 2;
        if (driver->next_glance <= cpu->tstates)
            driver->next_glance = cpu->tstates + driver->interval;
    }
}

bool driver_loop_may_end(struct driver *driver)
{
    const struct machine *machine = driver->machine;
    if (machine->board->wants_key && machine->board->wants_key(machine, false))
        return false;
    struct watch_plan plan = {.length = look_length(driver),
                              .polling_length = machine->clock_hz / LOOKS_PER_SECOND,
                              .until_repeat = true};
    sandbox_load(&driver->sandbox, machine);
    struct observation seen = watch(&driver->sandbox, &driver->cells, &plan);
    return seen.polled && !seen.repeats;
}

void driver_press(struct driver *driver, uint8_t key)
{
    /* A guest that was slow with the last key will be slow with this one, so forecast later. */
    uint64_t last_took = driver->machine->cpu.tstates - driver->started;
    machine_press(driver->machine, key);
    start_watching(driver);
    driver->next_forecast += smaller(last_took, seconds(driver, 1) / 4);
    driver->next_glance += DRIVER_KEY_TSTATES;
}

enum guest_state driver_type(struct driver *driver, const char *text, uint64_t deadline)
{
    for (;; text++) {
        driver->offering = *text != '\0';
        enum guest_state state = driver_wait(driver, deadline);
        if (state != GUEST_WANTS_KEY || !*text)
            return state;
        driver_press(driver, (uint8_t)*text);
    }
}
