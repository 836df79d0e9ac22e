/* What an include file promises: each symbol's value, and the registers a routine may change. */
#ifndef TESTS_ROM_SYMBOLS_H
#define TESTS_ROM_SYMBOLS_H

#include "tests/rom/models.h"

#include <stddef.h>
#include <stdint.h>

enum {
    MAX_SYMBOLS = 400
};

struct symbol {
    char name[40];
    uint16_t value;
    char comment[100]; /* for a routine, such as "A HL [BC]" */
};

struct symbols {
    size_t count;
    struct symbol list[MAX_SYMBOLS];
};

/* The whole of a file under the project's root, with a NUL after it. The caller frees it. */
char *read_source(const char *path);

void symbols_load(struct symbols *symbols, const struct model *model);

/* NULL if there is none of that name. The Mark I's symbols also answer to their later names. */
const struct symbol *symbols_find(const struct symbols *symbols, const char *name);

/* The value of a symbol that must exist. */
uint16_t symbols_value(const struct symbols *symbols, const char *name);

#endif
