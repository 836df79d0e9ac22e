/* Names for addresses, from a ROM and from the files that assemblers and compilers write. */
#ifndef TOOLS_FORMATS_SYMBOLS_H
#define TOOLS_FORMATS_SYMBOLS_H

#include "tools/formats/textfile.h"

#include <stdint.h>

enum {
    SYMBOLS_FILE_LIMIT = 16 * 1024 * 1024,
    SYMBOL_NAME_MAX = 255
};

/* Start with it zeroed. Functions that only look also take NULL, for none. */
struct symbols {
    struct symbol {
        char *name;
        uint16_t value;
    } * entries; /* the system's first */
    size_t count, room, system_count;
    uint32_t *labels; /* for each address, 1 + the index of its best name, or 0 */
};

/* Adds one of the ROM's names. Do so before reading any file. False if memory ran out. */
bool symbols_add_system(struct symbols *symbols, const char *name, uint16_t value);

/*
 * Adds the names in pasmo's .sym, SDCC's .noi or TASM's .exp, or any other list of EQU lines.
 * Returns NULL, or what is wrong with line text->line, which is 0 if it is the whole file.
 */
const char *symbols_parse(struct symbols *symbols, struct textfile *text);

/*
 * Reads a hex number, or else a name with an optional hex offset: 4420, loop or table+1F. Failing
 * an exact name, a C name without its underscore will do, and then one in another case.
 */
bool symbols_evaluate(const struct symbols *symbols, const char *word, uint16_t *value);

/* The name of exactly this address, or NULL. */
const char *symbols_name(const struct symbols *symbols, uint16_t address);

/* The name of this address, or of one a little before it, and how far before. NULL if none. */
const char *symbols_locate(const struct symbols *symbols, uint16_t address, unsigned *offset);

void symbols_free(struct symbols *symbols);

#endif
