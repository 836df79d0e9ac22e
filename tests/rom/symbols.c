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

void symbols_load(struct symbols *symbols, const struct model *model)
{
    char *text = read_source(model->include);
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

static bool is_called(const struct symbol *symbol, const char *name)
{
    static const char *const renamed[][2] = {
        {"F_KRN_DZFS_BATENTRY2BUFFER", "F_KRN_DZFS_BATENTRY_TO_BUFFER"},
        {"F_KRN_DZFS_SECTOR_TO_CF", "F_KRN_DZFS_SECTOR_TO_DISK"},
        {"F_KRN_CHECK_FILE_EXISTS", "F_KRN_DZFS_CHECK_FILE_EXISTS"},
    };
    for (size_t i = 0; i < COUNT_OF(renamed); i++)
        if (strcmp(symbol->name, renamed[i][0]) == 0 && strcmp(name, renamed[i][1]) == 0)
            return true;
    if (strncmp(symbol->name, "CF_", 3) == 0 && strncmp(name, "DISK_", 5) == 0)
        return strcmp(symbol->name + 3, name + 5) == 0;
    return strcmp(symbol->name, name) == 0;
}

const struct symbol *symbols_find(const struct symbols *symbols, const char *name)
{
    for (size_t i = 0; i < symbols->count; i++)
        if (is_called(&symbols->list[i], name))
            return &symbols->list[i];
    return NULL;
}

uint16_t symbols_value(const struct symbols *symbols, const char *name)
{
    const struct symbol *symbol = symbols_find(symbols, name);
    REQUIRE(CHECK(symbol != NULL, "there is no symbol %s", name));
    return symbol->value;
}
