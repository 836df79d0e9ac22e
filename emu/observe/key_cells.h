/*
 * Where a key lands in a guest's memory, learnt by pressing one on a throwaway copy and seeing what
 * the keyboard's interrupt handler changes. A guest that reads those cells is polling for a key.
 */
#ifndef EMU_OBSERVE_KEY_CELLS_H
#define EMU_OBSERVE_KEY_CELLS_H

#include "emu/observe/sandbox.h"

enum {
    KEY_CELLS_MAX = 16
};

struct key_cells {
    ptrdiff_t offsets[KEY_CELLS_MAX]; /* as machine_offset() gives them */
    unsigned count;
};

/* None, if a key raises no interrupt or another is waiting. `sandbox` is scratch. */
struct key_cells key_cells_learn(struct sandbox *sandbox, const struct machine *machine);

/*
 * Whether the step just made read a cell, or the keyboard's port. A cell that it wrote is dropped:
 * that is scratch which the handler happens to share.
 */
bool key_cells_polled(struct key_cells *cells, const struct machine *machine,
                      const struct z80_step *step);

/* Whether the step just made changed a variable, as opposed to the stack. */
bool step_changed_variable(const struct z80 *cpu, const struct z80_step *step);

#endif
