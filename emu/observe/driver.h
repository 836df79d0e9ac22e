/*
 * Runs a machine on someone's behalf: until the guest waits for a key, halts or crashes. Whoever
 * types through it never types ahead, which some dzOS releases do not survive.
 *
 * A guest is waiting when it keeps checking for a key and, left alone for `patience` seconds, would
 * stay in that loop without starting a new line or using a disk. The exception is a loop that
 * computes between its checks and ignores ordinary keys: that is work with a check for Break.
 *
 * All of this is found out on copies, at T-state counts that do not depend on any deadline. So a
 * run is the same however it is cut up or stopped.
 */
#ifndef EMU_OBSERVE_DRIVER_H
#define EMU_OBSERVE_DRIVER_H

#include "emu/observe/guest_state.h"
#include "emu/observe/key_cells.h"

enum {
    DRIVER_STUCK_SECONDS = 30,
    DRIVER_PATIENCE_SECONDS = 30,
    DRIVER_KEY_TSTATES = 640 /* a byte's time on the console's line */
};

struct driver {
    /* The caller may change these between calls. */
    struct machine *machine; /* borrowed */
    bool offering;           /* the caller has a key to press */
    /* Below the default there is no exception for Break. With 0, any check for a key is waiting. */
    double patience;
    bool (*cancelled)(void); /* optional: true cuts a long look ahead short */
    struct sandbox sandbox;  /* only its `wall_clock` */

    struct key_cells cells;
    struct forecast *forecast;
    uint64_t started;               /* at the last key or restart */
    uint64_t next_glance, interval; /* when the guest is next assessed, and the wait before that */
    uint64_t last_look;             /* when it was last watched for whole frames */
    uint64_t next_forecast, next_search;
    bool noisy;                /* the loop that it last waited in prints or uses a serial line */
    enum guest_state foreseen; /* a crash that will have happened by `next_glance` */
    uint64_t stuck_since;      /* or MACHINE_NEVER */
    struct z80_registers stuck_loop;
};

/* False if memory ran out. Call driver_free() either way. */
bool driver_init(struct driver *driver, struct machine *machine);
void driver_free(struct driver *driver);

/* Starts watching afresh. Call it after changing the machine in any way but through the driver. */
void driver_restart(struct driver *driver);

/* Runs until `deadline`, whatever the guest does. GUEST_BUSY, unless an observer stopped it. */
enum guest_state driver_run(struct driver *driver, uint64_t deadline);

/* Runs until the guest is no longer busy, or about until `deadline`. */
enum guest_state driver_wait(struct driver *driver, uint64_t deadline);

/* Whether a waiting guest's loop never repeats itself, as when it counts, and so might be work. */
bool driver_loop_may_end(struct driver *driver);

/* Presses a key now. The machine does not run. */
void driver_press(struct driver *driver, uint8_t key);

/* Types each byte of `text` when it is wanted, then waits once more. Stops at any other state. */
enum guest_state driver_type(struct driver *driver, const char *text, uint64_t deadline);

#endif
