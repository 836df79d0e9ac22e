/*
 * Runs a machine on someone's behalf: until the guest wants a key, halts or crashes. Whoever types
 * through it never types ahead, which some dzOS releases do not survive.
 */
#ifndef EMU_OBSERVE_DRIVER_H
#define EMU_OBSERVE_DRIVER_H

#include "emu/machine.h"
#include "emu/observe/guest_state.h"

enum {
    DRIVER_STUCK_SECONDS = 30,
    DRIVER_PATIENCE_SECONDS = 30
};

struct driver {
    struct machine *machine; /* borrowed */
    bool offering;           /* the caller has a key to press */
    double patience;         /* in seconds: see above */
    bool eager;              /* any poll counts as wanting a key, as for someone at a keyboard */
    /*
     * Optional: runs the machine in place of machine_run(). It returns GUEST_BUSY on reaching
     * `deadline`, or sooner with any other state, which the driver passes on.
     */
    enum guest_state (*run)(void *context, uint64_t deadline);
    void *context;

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

/* Runs until `deadline`, whatever the guest does. Returns GUEST_BUSY, or what `run` said. */
enum guest_state driver_run(struct driver *driver, uint64_t deadline);

/* Runs until the guest is no longer busy, or about until `deadline`. */
enum guest_state driver_wait(struct driver *driver, uint64_t deadline);

/* Presses a key now, and runs just long enough for it to arrive. */
void driver_press(struct driver *driver, uint8_t key);

/* Types each byte of `text` when it is wanted, then waits once more. Stops at any other state. */
enum guest_state driver_type(struct driver *driver, const char *text, uint64_t deadline);

#endif
