/* Intel HEX, as assemblers and EPROM programmers write it. */
#ifndef TOOLS_FORMATS_IHEX_H
#define TOOLS_FORMATS_IHEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    IHEX_Z80_ROOM = 0x10000,
    IHEX_FILE_LIMIT = 4 * 1024 * 1024 /* ample for all of a Z80's memory */
};

struct ihex {
    uint8_t *memory; /* the caller's: each record goes to its address, and gaps are left alone */
    size_t room;
    size_t start, end; /* the lowest address written, and the one after the highest; or both 0 */
    unsigned line;     /* where a fault was found */
};

/* Whether a file's bytes are Intel HEX, in any encoding, perhaps after comments or NULs. */
bool ihex_detect(const void *bytes, size_t size);

/* Decodes into `memory` and `room`, and sets the rest. Returns NULL, or what is wrong. */
const char *ihex_decode(struct ihex *hex, const void *bytes, size_t size);

#endif
