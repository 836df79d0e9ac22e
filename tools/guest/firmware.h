/* The ROM and the machine that --rom, DZFS_ROM and --machine ask for. */
#ifndef TOOLS_GUEST_FIRMWARE_H
#define TOOLS_GUEST_FIRMWARE_H

#include "emu/board.h"
#include "tools/cli/command.h"

// clang-format off
#define FIRMWARE_OPTIONS \
    {"rom", 0, "FILE", "a ROM: binary, Intel HEX or gzip (default: $DZFS_ROM, or built in)"}, \
    {"machine", 0, "NAME", "mark1, mark1-sd, mark2, mark3, rcbus or z80project"}
// clang-format on

struct firmware {
    const char *name; /* the release, "built-in", or else the path */
    const struct board *board;
    uint8_t *bytes;
    size_t size;
    const char *path; /* NULL for the built-in ROM */
};

/* Returns an exit code, having reported any failure. Call firmware_free() either way. */
int firmware_load(struct firmware *firmware, const struct cli_args *args);

/* The name of the released ROM in a binary file. NULL for any other, or one that cannot be read. */
const char *firmware_release_at(const char *path);

void firmware_free(struct firmware *firmware);

#endif
