/* The threaded interpreter, for memory that is reached through the page tables. */
#ifndef EMU_Z80_PAGED_H
#define EMU_Z80_PAGED_H

#include "emu/z80/z80.h"

/* Runs one slice of at least `tstates`, unless a device cuts it short. See core.h. */
void z80_run_paged(struct z80 *cpu, uint32_t tstates);

#endif
