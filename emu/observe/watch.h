/*
 * Works out what a guest is doing by single-stepping it for a moment, knowing nothing of its ROM.
 *
 * A guest *wants* a key if it polls for one (see key_cells.h) and gets nowhere: it comes back to
 * the very same state, polls in a tight loop, or polls between waits for the next frame. An
 * interpreter that checks for Break between statements does none of these, and nor does a long
 * silent computation.
 */
#ifndef EMU_OBSERVE_WATCH_H
#define EMU_OBSERVE_WATCH_H

#include "emu/machine.h"

enum watch_length {
    WATCH_GLANCE, /* a few thousand T-states: enough for any loop that only polls */
    WATCH_FRAMES  /* three frames: enough for a game's main loop, too */
};

struct sighting {
    bool polled;
    bool wants_key;
    bool halted;               /* throughout, and deaf to keys */
    bool wrapped;              /* ran off the end of memory */
    bool astray;               /* slid through kilobytes of empty memory */
    bool waiting;              /* in a loop or a HALT that only an interrupt can end ... */
    struct z80_registers loop; /* ... with these registers at its lowest address */
};

/* Runs the machine while watching it. Stops early at output or disk traffic. `twin` is scratch. */
struct sighting watch(struct machine *machine, struct machine *twin, enum watch_length length);

#endif
