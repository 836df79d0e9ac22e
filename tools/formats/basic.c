#include "tools/formats/basic.h"

#include "dzfs/layout/bytes.h"
#include "tools/formats/textfile.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LAST_NUMBER = 65529,
    NUMBER_OFFSET = 2, /* within a stored line */
    TEXT_OFFSET = 4,
    END_MARK_SIZE = 2,
    NEXT_DATA_OFFSET = 6, /* within the header: where READ has got to */
    STACK_BOTTOM =
        0xFF80, /* LOAD reads whole sectors, and must not reach the interpreter's stack */
    SECTOR_SIZE = 512
};

static void put_word(uint8_t *bytes, size_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static size_t line_size(const uint8_t *line)
{
    return TEXT_OFFSET + strlen((const char *)line + TEXT_OFFSET) + 1;
}

/* Keeps the first remark that is made. Returns false, for the sake of errors. */
__attribute__((format(printf, 3, 4))) static bool remark(struct basic_remark *remark, unsigned line,
                                                         const char *format, ...)
{
    if (remark->text[0])
        return false;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(remark->text, sizeof remark->text, format, values);
    va_end(values);
    remark->line = line;
    return false;
}

/* From text to tokens */

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " ");
}

/* The text after `keyword`, or NULL if it does not start so. GOTO alone may have spaces in it. */
static const char *after_keyword(const char *text, const char *keyword)
{
    bool spaced = strcmp(keyword, "GOTO") == 0;
    for (const char *letter = keyword; *letter; letter++) {
        if (spaced && letter != keyword)
            text = skip_spaces(text);
        if (toupper((unsigned char)*text++) != *letter)
            return NULL;
    }
    return text;
}

/* The token of the first keyword in the table that `*text` starts with, which it passes; or 0. */
static uint8_t take_keyword(const struct basic_dialect *dialect, const char **text)
{
    for (size_t i = 0; i < BASIC_MAX_KEYWORDS && dialect->keywords[i][0]; i++) {
        bool short_print = **text == '?' && strcmp(dialect->keywords[i], "PRINT") == 0;
        const char *rest = short_print ? *text + 1 : after_keyword(*text, dialect->keywords[i]);
        if (rest) {
            *text = rest;
            return (uint8_t)(BASIC_FIRST_TOKEN + i);
        }
    }
    return 0;
}

static const char *keyword_of(const struct basic_dialect *dialect, uint8_t byte)
{
    return byte >= BASIC_FIRST_TOKEN ? dialect->keywords[byte - BASIC_FIRST_TOKEN] : "";
}

/* A listing on its way to becoming a program. */
struct typing {
    const struct basic_dialect *dialect;
    struct basic_program *program;
    struct basic_remark *error, *warning;
    size_t limit;  /* on the program's size */
    unsigned line; /* of the text */
};

/* Writes the stored form of `text`, which is never longer. */
static bool tokenise_text(const struct typing *typing, const char *text, uint8_t *stored)
{
    bool quoted = false, in_data = false, in_remark = false;
    while (*text) {
        uint8_t byte = (uint8_t)*text;
        bool literal = quoted || in_data || in_remark;
        uint8_t token = literal ? 0 : take_keyword(typing->dialect, &text);
        if (token) {
            in_data = strcmp(keyword_of(typing->dialect, token), "DATA") == 0;
            in_remark = strcmp(keyword_of(typing->dialect, token), "REM") == 0;
            *stored++ = token;
            continue;
        }
        if (!isprint(byte) && byte != '\a') {
            if (!in_remark)
                return remark(typing->error, typing->line,
                              "BASIC takes only plain ASCII; use CHR$() for other characters");
            remark(typing->warning, typing->line,
                   "BASIC takes only plain ASCII, so the remark has ? for other characters");
            byte = '?';
        }
        quoted ^= byte == '"';
        in_data &= quoted || byte != ':';
        *stored++ = literal ? byte : (uint8_t)toupper(byte);
        text++;
    }
    *stored = 0;
    return true;
}

/* Puts a line in its place, over any with the same number. With no text, it only deletes that. */
static bool store_line(const struct typing *typing, const uint8_t *line)
{
    struct basic_program *program = typing->program;
    uint8_t *place = program->bytes + BASIC_HEADER_SIZE, *end = program->bytes + program->size;
    unsigned number = get16(line + NUMBER_OFFSET);
    while (place < end && get16(place + NUMBER_OFFSET) < number)
        place += line_size(place);
    size_t removed = place < end && get16(place + NUMBER_OFFSET) == number ? line_size(place) : 0;
    size_t added = line[TEXT_OFFSET] ? line_size(line) : 0;
    if (program->size - removed + added + END_MARK_SIZE > typing->limit)
        return remark(typing->error, typing->line,
                      "the program is too large from line %u on: BASIC can load %zu bytes", number,
                      typing->limit);
    memmove(place + added, place + removed, (size_t)(end - place) - removed);
    memcpy(place, line, added);
    program->size = program->size - removed + added;
    return true;
}

static bool type_numbered_line(const struct typing *typing, char *text)
{
    /* BASIC reads "1 0" as 10. */
    unsigned number = 0;
    const char *rest = skip_spaces(text);
    for (; isdigit((unsigned char)*rest); rest = skip_spaces(rest + 1))
        if ((number = number * 10 + (unsigned)(*rest - '0')) > LAST_NUMBER)
            return remark(typing->error, typing->line, "line numbers end at %d", LAST_NUMBER);
    size_t length = strlen(text);
    if (length > BASIC_LINE_LENGTH && *skip_spaces(text + BASIC_LINE_LENGTH))
        return remark(typing->error, typing->line,
                      "line %u is too long: it has %zu characters, and BASIC takes %d", number,
                      length, BASIC_LINE_LENGTH);
    if (length > BASIC_LINE_LENGTH)
        text[BASIC_LINE_LENGTH] = '\0';

    uint8_t line[TEXT_OFFSET + BASIC_LINE_LENGTH + 1] = {0};
    put_word(line + NUMBER_OFFSET, number);
    return tokenise_text(typing, rest, line + TEXT_OFFSET) && store_line(typing, line);
}

/*
 * Leaves what the keyboard would pass on: BASIC ignores a tab or a page break. Each UTF-8 character
 * becomes one byte, so that it counts once. Returns whether a string lost a tab.
 */
static bool drop_untyped(char *text)
{
    bool quoted = false, spoilt = false;
    char *kept = text;
    for (uint8_t previous = 0; *text; previous = (uint8_t)*text++) {
        bool ignored = *text == '\t' || *text == '\f';
        quoted ^= *text == '"';
        spoilt |= quoted && ignored;
        if (!ignored && !((*text & 0xC0) == 0x80 && previous >= 0x80))
            *kept++ = *text;
    }
    *kept = '\0';
    return spoilt;
}

static bool is_comment(const char *text)
{
    return strchr("#;'", *text) || strncmp(text, "//", 2) == 0 || strncasecmp(text, "REM", 3) == 0;
}

static bool is_new(const char *text)
{
    return strncasecmp(text, "NEW", 3) == 0 && !*skip_spaces(text + 3);
}

static bool type_line(const struct typing *typing, char *text)
{
    struct basic_program *program = typing->program;
    bool empty = program->size == BASIC_HEADER_SIZE;
    if (drop_untyped(text))
        remark(typing->warning, typing->line, "BASIC drops a tab in a string; use CHR$(9)");
    const char *start = skip_spaces(text);
    if (isdigit((unsigned char)*start))
        return type_numbered_line(typing, text);
    if (is_new(start)) {
        if (!empty)
            remark(typing->warning, typing->line, "NEW erases the lines before it");
        program->size = BASIC_HEADER_SIZE;
        return true;
    }
    return !*start || (empty && is_comment(start)) ||
           remark(typing->error, typing->line, "there is no line number before \"%.40s\"", start);
}

/* Fills in the addresses, and adds the end mark. */
static void link_lines(struct basic_program *program, uint16_t load)
{
    for (size_t at = BASIC_HEADER_SIZE, next; at < program->size; at = next) {
        next = at + line_size(program->bytes + at);
        put_word(program->bytes + at, load + next);
    }
    put_word(program->bytes + program->size, 0);
    program->size += END_MARK_SIZE;
    for (size_t at = 0; at < NEXT_DATA_OFFSET; at += 2)
        put_word(program->bytes + at, load + program->size);
    put_word(program->bytes + NEXT_DATA_OFFSET, load + BASIC_HEADER_SIZE - 1U);
}

bool basic_tokenise(struct basic_program *program, const struct basic_dialect *dialect,
                    const void *listing, size_t size)
{
    *program = (struct basic_program){.size = BASIC_HEADER_SIZE};
    size_t room = dialect->load < STACK_BOTTOM ? STACK_BOTTOM - (size_t)dialect->load : 0;
    struct typing typing = {dialect,
                            program,
                            &program->error,
                            &program->warning,
                            room < BASIC_MAX_SIZE ? room - room % SECTOR_SIZE : BASIC_MAX_SIZE,
                            0};
    struct textfile text;
    int error = textfile_decode_padded(&text, listing, size);
    bool good = !error || remark(&program->error, 1, "%s", textfile_strerror(error));
    for (char *line; good && (line = textfile_whole_line(&text));) {
        typing.line = text.line;
        good = type_line(&typing, line);
    }
    textfile_free(&text);
    if (good && program->size == BASIC_HEADER_SIZE)
        remark(&program->warning, typing.line ? typing.line : 1, "the program has no lines");
    if (good)
        link_lines(program, dialect->load);
    return good;
}

/* Whether a statement starts here: an assignment, or a keyword that the table has before TAB(. */
static bool starts_statement(const char *text)
{
    struct basic_dialect dialect;
    basic_dialect_default(&dialect);
    const char *rest = text;
    uint8_t token = take_keyword(&dialect, &rest);
    if (token)
        return token < take_keyword(&dialect, &(const char *){"TAB("});
    while (isalnum((unsigned char)*rest) || *rest == '$')
        rest++;
    return isalpha((unsigned char)*text) && (*skip_spaces(rest) == '=' || *rest == '(');
}

bool basic_is_listing(const void *bytes, size_t size)
{
    struct textfile text;
    const char *line = NULL;
    if (textfile_decode_padded(&text, bytes, size) == 0)
        while ((line = textfile_item(&text)) && (is_comment(line) || is_new(line)))
            ;
    bool found = line && isdigit((unsigned char)*line) &&
                 starts_statement(line + strspn(line, "0123456789 \t"));
    textfile_free(&text);
    return found;
}

/* From tokens to text */

bool basic_is_program(const uint8_t *bytes, size_t size)
{
    if (size < BASIC_HEADER_SIZE + END_MARK_SIZE || bytes[BASIC_HEADER_SIZE - 1] != 0)
        return false;
    /* Builds load at different addresses, so each link need only agree with the header's end. */
    size_t at = BASIC_HEADER_SIZE;
    uint16_t load = (uint16_t)(get16(bytes) - size);
    while (get16(bytes + at) != 0) {
        const uint8_t *end = size - at > TEXT_OFFSET
                                 ? memchr(bytes + at + TEXT_OFFSET, 0, size - at - TEXT_OFFSET)
                                 : NULL;
        if (!end)
            return false;
        size_t next = (size_t)(end + 1 - bytes);
        if (at == BASIC_HEADER_SIZE) /* the file may have been padded */
            load = (uint16_t)(get16(bytes + at) - next);
        if (get16(bytes + at) != load + next || next + END_MARK_SIZE > size)
            return false;
        at = next;
    }
    return get16(bytes) == load + at + END_MARK_SIZE;
}

uint16_t basic_load_address(const uint8_t *bytes)
{
    size_t at = BASIC_HEADER_SIZE;
    while (get16(bytes + at) != 0)
        at += line_size(bytes + at);
    return (uint16_t)(get16(bytes) - at - END_MARK_SIZE);
}

/* `terse` spells it as briefly as it can be typed. Returns the length, or -1. */
static ptrdiff_t list_line(const struct basic_dialect *dialect, const uint8_t *line, bool terse,
                           char *text, struct basic_remark *error)
{
    unsigned number = get16(line + NUMBER_OFFSET);
    char *end = text + snprintf(text, sizeof "65535 ", "%u%s", number, terse ? "" : " ");
    for (const uint8_t *byte = line + TEXT_OFFSET; *byte; byte++) {
        const char *keyword = keyword_of(dialect, *byte);
        if (*keyword) {
            end = stpcpy(end, terse && strcmp(keyword, "PRINT") == 0 ? "?" : keyword);
        } else if (isprint(*byte) || *byte == '\a') {
            *end++ = (char)*byte;
        } else {
            remark(error, 0, "line %u holds the byte %02X, which is neither text nor a keyword",
                   number, *byte);
            return -1;
        }
    }
    return end - text;
}

/*
 * A line that was typed with ? for PRINT can list too long, or as other keywords: EX? becomes
 * EXPRINT.
 */
static bool can_be_typed(const struct basic_dialect *dialect, const uint8_t *line, char *text,
                         ptrdiff_t length)
{
    struct basic_remark ignored = {0};
    uint8_t stored[BASIC_LINE_LENGTH + 1];
    text[length] = '\0';
    return length <= BASIC_LINE_LENGTH &&
           tokenise_text(
               &(struct typing){.dialect = dialect, .error = &ignored, .warning = &ignored},
               strchr(text, ' ') + 1, stored) &&
           strcmp((const char *)stored, (const char *)line + TEXT_OFFSET) == 0;
}

char *basic_list(const struct basic_dialect *dialect, const uint8_t *bytes, size_t size,
                 struct basic_remark *error)
{
    *error = (struct basic_remark){0};
    bool whole = basic_is_program(bytes, size);
    char *text = whole ? malloc(size * BASIC_KEYWORD_SIZE) : NULL, *end = text;
    if (!text) {
        remark(error, 0, whole ? "out of memory" : "this is not a whole BASIC program");
        return NULL;
    }
    for (const uint8_t *line = bytes + BASIC_HEADER_SIZE; get16(line); line += line_size(line)) {
        ptrdiff_t length = list_line(dialect, line, false, end, error);
        if (length >= 0 && !can_be_typed(dialect, line, end, length))
            length = list_line(dialect, line, true, end, error);
        if (length < 0) {
            free(text);
            return NULL;
        }
        end += length;
        *end++ = '\n';
    }
    *end = '\0';
    return text;
}
