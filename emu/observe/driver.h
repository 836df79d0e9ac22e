/*
 * Runs a machine on someone's behalf: until the guest wants a key, halts or crashes. Whoever types
 * through it never types ahead, which some dzOS releases do not survive.
 */
#ifndef EMU_OBSERVE_DRIVER_H
#define EMU_OBSERVE_DRIVER_H

#include "emu/machine.h"

enum guest_state {
    GUEST_BUSY, /* when time ran out */
    GUEST_WANTS_KEY,
    GUEST_HALTED,
    GUEST_RESTARTED, /* this and the rest are crashes */
    GUEST_RAN_AWAY,
    GUEST_ASTRAY,
    GUEST_STUCK
};

enum {
    DRIVER_STUCK_SECONDS = 30
};

struct driver {
    struct machine *machine; /* borrowed */
    bool offering;           /* the caller has a key to press */
    bool eager;              /* any poll counts as wanting a key, as for someone at a keyboard */

    struct machine *twin;
    uint64_t next_glance, interval; /* when the guest is next assessed, and the wait before that */
    uint64_t last_look;             /* when it was last watched for whole frames */
    uint64_t stuck_since;           /* or MACHINE_NEVER */
    struct z80_registers stuck_loop;
};

/* False if memory ran out. */
bool driver_init(struct driver *driver, struct machine *machine);
void driver_free(struct driver *driver);

/* Forgets what it has seen. Call it after resetting the machine or copying a state into it. */
void driver_restart(struct driver *driver);

/* Runs until the guest is no longer busy, or about until `deadline`. */
enum guest_state driver_wait(struct driver *driver, uint64_t deadline);

/* Presses a key now, and runs just long enough for it to arrive. */
void driver_press(struct driver *driver, uint8_t key);

/* Types each byte of `text` when it is wanted, then waits once more. Stops at any other state. */
enum guest_state driver_type(struct driver *driver, const char *text, uint64_t deadline);

static inline bool guest_crashed(enum guest_state state)
{
    return state >= GUEST_RESTARTED;
}

/* What the guest did, to follow "the guest". */
const char *guest_state_text(enum guest_state state);

#endif
