/* The file that holds a board's battery-backed memory between runs, byte for byte. */
#ifndef TOOLS_BOOT_NVRAM_H
#define TOOLS_BOOT_NVRAM_H

#include "emu/machine.h"

/* Each is false after reporting why not. A missing or empty file leaves the memory as new. */
bool nvram_load(struct machine *machine, const char *path);
bool nvram_save(const struct machine *machine, const char *path);

#endif
