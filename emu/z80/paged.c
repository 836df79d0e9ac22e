#include "emu/z80/paged.h"

#define Z80_FLAT false
#define Z80_RUN_THREADED z80_run_paged
#include "emu/z80/threaded.h"
