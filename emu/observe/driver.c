#include "emu/observe/driver.h"

#include "emu/board.h"
#include "emu/observe/watch.h"

#include <string.h>

/* Watching is slow, so the longer the guest has been at work, the more rarely it is watched. */
enum {
    FIRST_INTERVAL = 1024,
    TRAFFIC_INTERVAL = 64 * 1024, /* the most while there is output or disk traffic */
    LAST_INTERVAL = 1024 * 1024,
    LOOKS_PER_SECOND = 2,
    KEY_TSTATES = 640 /* a byte's time on the console's line */
};

bool driver_init(struct driver *driver, struct machine *machine)
{
    *driver = (struct driver){.machine = machine, .twin = machine_clone(machine)};
    driver_restart(driver);
    return driver->twin != NULL;
}

void driver_free(struct driver *driver)
{
    machine_destroy(driver->twin);
    driver->twin = NULL;
}

void driver_restart(struct driver *driver)
{
    driver->interval = FIRST_INTERVAL;
    driver->next_glance = driver->machine->cpu.tstates + FIRST_INTERVAL;
    driver->last_look = driver->machine->cpu.tstates;
    driver->stuck_since = MACHINE_NEVER;
}

/* A wait is a hang once it has lasted, unchanged, for longer than a program would pause. */
static bool is_stuck(struct driver *driver, const struct sighting *seen)
{
    const struct machine *machine = driver->machine;
    uint64_t now = machine->cpu.tstates;
    if (!seen->waiting || driver->stuck_since < machine->busy_until) {
        driver->stuck_since = MACHINE_NEVER;
    } else if (driver->stuck_since == MACHINE_NEVER ||
               memcmp(&seen->loop, &driver->stuck_loop, sizeof seen->loop) != 0) {
        driver->stuck_since = now;
        driver->stuck_loop = seen->loop;
    }
    return driver->stuck_since != MACHINE_NEVER &&
           now - driver->stuck_since >= (uint64_t)DRIVER_STUCK_SECONDS * machine->clock_hz;
}

/* Output or disk traffic in the later half of the interval shows that the guest is at work. */
static bool has_traffic(const struct driver *driver)
{
    const struct machine *machine = driver->machine;
    return machine->cpu.tstates < machine->busy_until + driver->interval / 2;
}

/* Glances miss a guest that polls once a frame, or hangs, so a silent one gets a longer look. */
static bool look_is_due(const struct driver *driver)
{
    const struct machine *machine = driver->machine;
    uint64_t quiet_since =
        driver->last_look > machine->busy_until ? driver->last_look : machine->busy_until;
    return machine->cpu.tstates >= quiet_since + machine->clock_hz / LOOKS_PER_SECOND;
}

static enum guest_state observe(struct driver *driver)
{
    uint64_t now = driver->machine->cpu.tstates;
    bool look = look_is_due(driver);
    struct sighting seen =
        watch(driver->machine, driver->twin, look || driver->eager ? WATCH_FRAMES : WATCH_GLANCE);
    if (seen.wants_key || (seen.polled && driver->eager))
        return GUEST_WANTS_KEY;
    if (seen.halted)
        return GUEST_HALTED;
    if (seen.wrapped)
        return GUEST_RAN_AWAY;
    if (seen.astray)
        return GUEST_ASTRAY;
    if (!look)
        return GUEST_BUSY;
    driver->last_look = now;
    return is_stuck(driver, &seen) ? GUEST_STUCK : GUEST_BUSY;
}

/* Asks the board first, since that costs nothing. */
static enum guest_state assess(struct driver *driver)
{
    struct machine *machine = driver->machine;
    if (machine->restarted) {
        machine->restarted = false;
        return GUEST_RESTARTED;
    }
    if (machine->board->wants_key && machine->board->wants_key(machine, driver->offering))
        return GUEST_WANTS_KEY;
    if (driver->eager || !has_traffic(driver))
        return observe(driver);
    if (driver->interval >= TRAFFIC_INTERVAL)
        driver->interval = TRAFFIC_INTERVAL / 2; /* driver_wait() doubles it */
    return GUEST_BUSY;
}

enum guest_state driver_run(struct driver *driver, uint64_t deadline)
{
    if (driver->run)
        return driver->run(driver->context, deadline);
    machine_run(driver->machine, deadline);
    return GUEST_BUSY;
}

enum guest_state driver_wait(struct driver *driver, uint64_t deadline)
{
    struct machine *machine = driver->machine;
    enum guest_state state = GUEST_BUSY;
    while (machine->cpu.tstates < deadline) {
        if (!driver->eager) {
            state =
                driver_run(driver, driver->next_glance < deadline ? driver->next_glance : deadline);
            if (state != GUEST_BUSY || machine->cpu.tstates < driver->next_glance)
                break;
        }
        state = assess(driver);
        if (state != GUEST_BUSY) {
            driver->next_glance = machine->cpu.tstates;
            break;
        }
        if (driver->interval < LAST_INTERVAL)
            driver->interval *= 2;
        driver->next_glance = machine->cpu.tstates + driver->interval;
    }
    return state;
}

void driver_press(struct driver *driver, uint8_t key)
{
    struct machine *machine = driver->machine;
    machine_press(machine, key);
    machine_run(machine, machine->cpu.tstates + KEY_TSTATES);
    driver_restart(driver);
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
