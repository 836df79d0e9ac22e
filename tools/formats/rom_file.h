/* What a file given as a ROM is wrapped in, or is in place of one. */
#ifndef TOOLS_FORMATS_ROM_FILE_H
#define TOOLS_FORMATS_ROM_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ROM_MAX_SIZE = 1024 * 1024,
    ROM_FILE_LIMIT = 8 * ROM_MAX_SIZE, /* as HEX in UTF-16 */
    ROM_ERASED = 0xFF
};

struct rom_file {
    uint8_t *bytes; /* from malloc() */
    size_t size;
    unsigned line; /* where Intel HEX is at fault, or 0 */
};

/*
 * Replaces a file's bytes with the ROM's: it unpacks gzip, and then decodes Intel HEX. Returns
 * NULL, or what is wrong and the way out.
 */
const char *rom_file_decode(struct rom_file *file);

/* Exchanges each pair of bytes, as a programmer set for a 16-bit chip does. */
void rom_swap_bytes(uint8_t *bytes, size_t size);

#endif
