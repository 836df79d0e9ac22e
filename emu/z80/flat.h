/* The threaded interpreter, for 64 KiB of plain RAM. */
#ifndef EMU_Z80_FLAT_H
#define EMU_Z80_FLAT_H

#include "emu/z80/z80.h"

/* Runs one slice of at least `tstates`, unless a device cuts it short. See core.h. */
void z80_run_flat(struct z80 *cpu, uint32_t tstates);

#endif
