/*
 * What differs between builds of dzOS's MS BASIC: the keywords, and where a program lies in memory.
 */
#ifndef TOOLS_FORMATS_BASIC_DIALECT_H
#define TOOLS_FORMATS_BASIC_DIALECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BASIC_FIRST_TOKEN = 0x80,
    BASIC_MAX_KEYWORDS = 128,
    BASIC_KEYWORD_SIZE = 16,
    BASIC_HEADER_SIZE = 36 /* a saved program's bytes before its first line */
};

/* Two equal dialects have equal bytes. */
struct basic_dialect {
    char keywords[BASIC_MAX_KEYWORDS][BASIC_KEYWORD_SIZE]; /* by token; unused ones are empty */
    uint16_t load;                                         /* of a saved program */
};

/* That of the build for dzOS 2023.11.12.14.50. */
void basic_dialect_default(struct basic_dialect *dialect);

/* Reads it from an interpreter's binary. False if this is not one. */
bool basic_dialect_find(struct basic_dialect *dialect, const uint8_t *binary, size_t size);

/*
 * The address of the instruction with which an interpreter, loaded at `load`, starts to print "Ok".
 * Every program ends there, after an error too. 0 if there is none.
 */
uint16_t basic_find_ready(const uint8_t *binary, size_t size, uint16_t load);

#endif
