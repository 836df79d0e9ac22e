/* The machines that can be emulated, and which of them a ROM is for. */
#ifndef EMU_BOARDS_BOARDS_H
#define EMU_BOARDS_BOARDS_H

#include "emu/boards/dastaz80.h"
#include "emu/boards/rcbus.h"
#include "emu/boards/z80project.h"

/* Ends with NULL. */
extern const struct board *const boards[];

/* NULL if there is none of that name. */
const struct board *board_named(const char *name);

struct known_rom {
    uint32_t crc32;
    uint32_t size;
    const char *name;
    const struct board *board;
    const char *caveat; /* what its user should be told, or NULL */
};

/* The released ROM that `rom` starts with, or NULL. Padding after it does not matter. */
const struct known_rom *identify_rom(const uint8_t *rom, size_t size);

#endif
