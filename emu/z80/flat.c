#include "emu/z80/flat.h"

#define Z80_FLAT true
#define Z80_RUN_THREADED z80_run_flat
#include "emu/z80/threaded.h"
