#include "tools/formats/symbols.h"

#include "dzfs/layout/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    ADDRESSES = 0x10000,
    PAGE_ZERO_END = 0x100,
    SYSTEM_END = 0x4000,
    LARGEST_OFFSET = 0x3FF,
    WORDS_PER_LINE = 4,
    END_OF_DOS_FILE = 0x1A
};

/* Adding */

/* SDCC also lists the starts and lengths of its areas, and source lines, among its symbols. */
static bool is_bookkeeping(const char *name)
{
    return strncmp(name, "s__", 3) == 0 || strncmp(name, "l__", 3) == 0 ||
           strncmp(name, ".__.", 4) == 0 || strchr(name, '$') || isdigit((unsigned char)*name);
}

static bool is_system_symbol(const struct symbols *symbols, const char *name, uint16_t value)
{
    for (size_t i = 0; i < symbols->system_count; i++)
        if (symbols->entries[i].value == value && strcmp(symbols->entries[i].name, name) == 0)
            return true;
    return false;
}

/* A file does not say which names are constants, but under a known ROM small ones must be. */
static bool may_label(const struct symbols *symbols, const char *name, uint16_t value)
{
    uint32_t label = symbols->labels[value];
    return label <= symbols->system_count && !is_bookkeeping(name) &&
           (symbols->system_count == 0 || value >= SYSTEM_END ||
            (!label && value >= PAGE_ZERO_END));
}

static bool append(struct symbols *symbols, const char *name, uint16_t value)
{
    if (!symbols->labels && !(symbols->labels = calloc(ADDRESSES, sizeof *symbols->labels)))
        return false;
    if (symbols->count == symbols->room) {
        size_t room = 2 * symbols->room + 256;
        struct symbol *entries = realloc(symbols->entries, room * sizeof *entries);
        if (!entries)
            return false;
        symbols->entries = entries;
        symbols->room = room;
    }
    char *copy = strdup(name);
    if (copy)
        symbols->entries[symbols->count++] = (struct symbol){copy, value};
    return copy != NULL;
}

bool symbols_add_system(struct symbols *symbols, const char *name, uint16_t value)
{
    if (!append(symbols, name, value))
        return false;
    symbols->system_count = symbols->count;
    symbols->labels[value] = (uint32_t)symbols->count;
    return true;
}

static bool add(struct symbols *symbols, const char *name, uint16_t value)
{
    if (is_system_symbol(symbols, name, value))
        return true; /* the program has included the ROM's names */
    if (!append(symbols, name, value))
        return false;
    if (may_label(symbols, name, value))
        symbols->labels[value] = (uint32_t)symbols->count;
    return true;
}

/* Reading files */

/* As assemblers write them: $1F, 0x1F, 01FH or 31. */
static bool parse_number(const char *word, unsigned long *value)
{
    size_t length = strlen(word);
    size_t prefix = word[0] == '$' ? 1 : strncasecmp(word, "0x", 2) == 0 ? 2 : 0;
    size_t suffix = !prefix && tolower((unsigned char)word[length - 1]) == 'h';
    size_t digits = length - prefix - suffix;
    bool hex = prefix || suffix;
    *value = strtoul(word + prefix, NULL, hex ? 16 : 10);
    return digits > 0 &&
           strspn(word + prefix, hex ? "0123456789ABCDEFabcdef" : "0123456789") == digits;
}

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static bool is_name(const char *word)
{
    size_t length = 0;
    while (word[length] > ' ' && word[length] <= '~')
        length++;
    return !word[length] && length > 0 && length <= SYMBOL_NAME_MAX;
}

static size_t split(char *line, char *words[WORDS_PER_LINE])
{
    static const char separators[] = {' ', '\t', END_OF_DOS_FILE, '\0'};
    char *rest;
    size_t count = 0;
    line[strcspn(line, ";")] = '\0';
    while (count < WORDS_PER_LINE &&
           (words[count] = strtok_r(count ? NULL : line, separators, &rest)))
        count++;
    return count;
}

/* Adds the line's symbol, if it has one, and counts it in `found`. */
static const char *parse_line(struct symbols *symbols, char *line, size_t *found)
{
    static const char *const equates[] = {"equ", ".equ", "=", NULL};
    static const char *const noi_symbols[] = {"DEF", "DEFS", NULL};
    static const char *const noi_others[] = {"LOAD",          "FILE",  "ENDFILE", "LINE",
                                             "FUNC",          "SFUNC", "ENDF",    "LASTFILELOADED",
                                             "CLEARLINEINFO", NULL};
    char *words[WORDS_PER_LINE], *name;
    size_t count = split(line, words);
    if (count == 3 && is_one_of(words[1], equates))
        name = words[0];
    else if (count == 3 && is_one_of(words[0], noi_symbols))
        name = words[1];
    else if (count == 0 || is_one_of(words[0], noi_others))
        return NULL;
    else
        return "expected NAME EQU VALUE, as in pasmo's .sym and TASM's .exp, or DEF NAME VALUE, "
               "as in SDCC's .noi";

    unsigned long value;
    name[strcspn(name, ":")] = '\0';
    if (!is_name(name))
        return "expected a name of up to 255 ASCII characters";
    if (!parse_number(words[2], &value))
        return "expected a number, such as $4420, 0x4420 or 4420H";
    ++*found;
    /* A larger value is no address, and no register holds it. */
    return value >= ADDRESSES || add(symbols, name, (uint16_t)value) ? NULL : "out of memory";
}

const char *symbols_parse(struct symbols *symbols, struct textfile *text)
{
    size_t found = 0;
    for (char *line; (line = textfile_item(text));) {
        const char *fault = parse_line(symbols, line, &found);
        if (fault)
            return fault;
    }
    text->line = 0;
    return found ? NULL : "it holds no symbols";
}

/* Looking up */

enum likeness {
    UNLIKE,
    OTHER_CASE,
    WITHOUT_UNDERSCORE,
    SAME
};

static enum likeness compare(const char *name, const char *word, size_t length)
{
    if (strncasecmp(name, word, length) == 0 && !name[length])
        return strncmp(name, word, length) == 0 ? SAME : OTHER_CASE;
    bool is_c_name = name[0] == '_' && strncmp(name + 1, word, length) == 0 && !name[length + 1];
    return is_c_name ? WITHOUT_UNDERSCORE : UNLIKE;
}

/* Of equally good names, the one added last. */
static const struct symbol *find(const struct symbols *symbols, const char *word, size_t length)
{
    const struct symbol *best = NULL;
    enum likeness best_likeness = UNLIKE;
    for (size_t i = symbols ? symbols->count : 0; i-- > 0 && best_likeness != SAME;) {
        enum likeness likeness = compare(symbols->entries[i].name, word, length);
        if (likeness > best_likeness) {
            best = &symbols->entries[i];
            best_likeness = likeness;
        }
    }
    return best;
}

bool symbols_evaluate(const struct symbols *symbols, const char *word, uint16_t *value)
{
    if (dzfs_parse_address(word, value))
        return true;
    size_t length = strcspn(word, "+");
    const struct symbol *symbol = length ? find(symbols, word, length) : NULL;
    uint16_t offset = 0;
    if (!symbol || (word[length] && !dzfs_parse_address(word + length + 1, &offset)) ||
        symbol->value + offset >= ADDRESSES)
        return false;
    *value = (uint16_t)(symbol->value + offset);
    return true;
}

const char *symbols_name(const struct symbols *symbols, uint16_t address)
{
    uint32_t label = symbols && symbols->labels ? symbols->labels[address] : 0;
    return label ? symbols->entries[label - 1].name : NULL;
}

/* The ROM's names are only its entries, so the nearest one says nothing about its other code. */
const char *symbols_locate(const struct symbols *symbols, uint16_t address, unsigned *offset)
{
    *offset = 0;
    if (!symbols || symbols->count == symbols->system_count ||
        (symbols->system_count && address < SYSTEM_END))
        return symbols_name(symbols, address);
    while (!symbols->labels[address - *offset] && *offset < address && *offset < LARGEST_OFFSET)
        ++*offset;
    bool is_own = symbols->labels[address - *offset] > symbols->system_count;
    return is_own || *offset == 0 ? symbols_name(symbols, (uint16_t)(address - *offset)) : NULL;
}

void symbols_free(struct symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++)
        free(symbols->entries[i].name);
    free(symbols->entries);
    free(symbols->labels);
    *symbols = (struct symbols){0};
}
