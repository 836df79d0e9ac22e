#include "tests/rom/symbols.h"

#include "tests/harness/unit.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *read_source(const char *path)
{
    char full[PATH_MAX];
    snprintf(full, sizeof full, "%s/%s", SOURCE_ROOT, path);
    FILE *file = fopen(full, "r");
    REQUIRE(file != NULL);
    char *text = NULL;
    size_t room = 0;
    ssize_t length = getdelim(&text, &room, '\0', file);
    fclose(file);
    REQUIRE(length > 0);
    return text;
}

void symbols_load(struct symbols *symbols)
{
    char *text = read_source("emu/rom/dzos.inc");
    char *rest = text;
    symbols->count = 0;
    for (char *line; (line = strsep(&rest, "\n"));) {
        struct symbol symbol = {0};
        char value[8];
        if (*line == ';' ||
            sscanf(line, "%39s equ %7s ; %99[^\n]", symbol.name, value, symbol.comment) < 2)
            continue;
        symbol.value =
            (uint16_t)(*value == '$' ? strtoul(value + 1, NULL, 16) : strtoul(value, NULL, 10));
        REQUIRE(symbols->count < MAX_SYMBOLS);
        symbols->list[symbols->count++] = symbol;
    }
    free(text);
}

const struct symbol *symbols_find(const struct symbols *symbols, const char *name)
{
    for (size_t i = 0; i < symbols->count; i++)
        if (strcmp(symbols->list[i].name, name) == 0)
            return &symbols->list[i];
    return NULL;
}

uint16_t symbols_value(const struct symbols *symbols, const char *name)
{
    const struct symbol *symbol = symbols_find(symbols, name);
    REQUIRE(symbol != NULL);
    return symbol->value;
}
