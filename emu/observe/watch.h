/*
 * Single-steps a copy of a machine for a moment and says what its guest did, knowing nothing of the
 * ROM. To *poll* is to check for a key (see key_cells.h). A *lap* runs from a poll to the next one
 * at the same place.
 */
#ifndef EMU_OBSERVE_WATCH_H
#define EMU_OBSERVE_WATCH_H

#include "emu/observe/footprint.h"
#include "emu/observe/key_cells.h"
#include "emu/observe/sandbox.h"

/* The times are T-states from the start. */
struct watch_plan {
    uint64_t length;         /* if the guest does not poll */
    uint64_t polling_length; /* if it does */
    bool until_repeat;       /* stop as soon as it `repeats` */
    /* With either of these, it goes on if need be until it has seen two laps. */
    const struct footprint *known; /* or NULL: compare the guest with this, until they differ */
    struct footprint *record;      /* or NULL: add what the guest does to this */
};

struct observation {
    bool polled;
    uint64_t first_poll; /* as a T-state count */
    bool lapped;         /* it ran two laps ... */
    bool familiar;       /* ... inside `known` */
    bool repeats;        /* it polled, and came back to the very same registers and memory ... */
    bool endless; /* ... having read nothing that could change, so only a key can end the loop */
    bool idles;   /* between polls it does next to nothing, or waits for an interrupt */

    bool asleep;               /* in a HALT throughout */
    bool wrapped;              /* it ran off the end of memory */
    bool astray;               /* it slid through kilobytes of empty memory */
    bool blocked;              /* in a loop or a HALT that only an interrupt can end ... */
    struct z80_registers loop; /* ... with these registers at its lowest address */
};

/* Runs the sandbox's machine on from where it is. Stops early if it cannot go on. */
struct observation watch(struct sandbox *sandbox, const struct key_cells *cells,
                         const struct watch_plan *plan);

#endif
