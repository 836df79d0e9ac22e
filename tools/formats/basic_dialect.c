#include "tools/formats/basic_dialect.h"

#include "dzfs/layout/bytes.h"

#include <ctype.h>
#include <string.h>

enum {
    DEFAULT_LOAD = 0x80D6,
    FIRST_LETTER = 0x80, /* this bit marks it; alone, it ends the table */
    STRING_SPACE_GAP = 99,
    OPCODE_LD_HL = 0x21,
    OPCODE_CALL = 0xCD
};

void basic_dialect_default(struct basic_dialect *dialect)
{
    const char *words =
        "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP OUT ON "
        "NULL "
        "WAIT DEF POKE DOKE SCREEN LINES CLS CAT MONITOR SET RESET PRINT CONT LIST CLEAR LOAD SAVE "
        "COLOUR SPOKE NEW TAB( TO FN SPC( THEN NOT STEP + - * / ^ AND OR > = < SGN INT ABS USR FRE "
        "INP POS SQR RND LOG EXP COS SIN TAN ATN PEEK DEEK POINT LEN STR$ VAL ASC CHR$ HEX$ BIN$ "
        "LEFT$ RIGHT$ MID$ ";
    *dialect = (struct basic_dialect){.load = DEFAULT_LOAD};
    for (size_t count = 0; *words; count++) {
        size_t length = strcspn(words, " ");
        memcpy(dialect->keywords[count], words, length);
        words += length + 1;
    }
}

static bool read_keywords(struct basic_dialect *dialect, const uint8_t *table, const uint8_t *end)
{
    *dialect = (struct basic_dialect){0};
    size_t count = 0, length = 0;
    for (; table < end && *table != FIRST_LETTER; table++) {
        if (*table & FIRST_LETTER) {
            count++;
            length = 0;
        }
        char letter = (char)(*table & ~FIRST_LETTER);
        if (count > BASIC_MAX_KEYWORDS || length + 1 == BASIC_KEYWORD_SIZE || !isgraph(letter))
            return false;
        dialect->keywords[count - 1][length++] = letter;
    }
    return table < end;
}

/*
 * The values that the interpreter copies to its workspace at start-up end with three words: the
 * first string space, the line number FFFE, and the address of the program's first line. Builds
 * before December 2023 keep the workspace right after their code, so the address varies.
 */
static uint16_t find_load(const uint8_t *bytes, const uint8_t *end)
{
    for (; end - bytes >= 6; bytes++) {
        unsigned strings = get16(bytes), first_line = get16(bytes + 4);
        if (bytes[2] == 0xFE && bytes[3] == 0xFF && strings == first_line + STRING_SPACE_GAP &&
            first_line > BASIC_HEADER_SIZE)
            return (uint16_t)(first_line - BASIC_HEADER_SIZE);
    }
    return DEFAULT_LOAD;
}

bool basic_dialect_find(struct basic_dialect *dialect, const uint8_t *binary, size_t size)
{
    static const uint8_t start[] = {'E' | FIRST_LETTER, 'N', 'D', 'F' | FIRST_LETTER, 'O', 'R'};
    const uint8_t *end = binary + size;
    for (const uint8_t *table = binary;
         (table = memmem(table, (size_t)(end - table), start, sizeof start)); table++) {
        if (read_keywords(dialect, table, end)) {
            dialect->load = find_load(table, end);
            return true;
        }
    }
    return false;
}

uint16_t basic_find_ready(const uint8_t *binary, size_t size, uint16_t load)
{
    const uint8_t *message = memmem(binary, size, "Ok\r\n", strlen("Ok\r\n"));
    if (!message)
        return 0;
    size_t address = load + (size_t)(message - binary);
    const uint8_t code[] = {OPCODE_LD_HL, (uint8_t)address, (uint8_t)(address >> 8), OPCODE_CALL};
    const uint8_t *found = memmem(binary, size, code, sizeof code);
    return found ? (uint16_t)(load + (found - binary)) : 0;
}
