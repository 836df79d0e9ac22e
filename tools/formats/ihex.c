#include "tools/formats/ihex.h"

#include "tools/formats/textfile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

enum {
    DATA,
    END,
    SEGMENT,
    START_SEGMENT,
    UPPER_ADDRESS,
    START_ADDRESS
};
enum {
    COUNT,
    ADDRESS_HIGH,
    ADDRESS_LOW,
    TYPE,
    PAYLOAD,
    OVERHEAD,
    LONGEST = OVERHEAD + UINT8_MAX
};

static const char hex_digits[] = "0123456789ABCDEFabcdef";

static bool starts_record(const char *line)
{
    return line[0] == ':' && strspn(line + 1, hex_digits) >= 2 * OVERHEAD;
}

/* Whether a record comes before any byte that text would not hold. */
static bool has_record(const char *text)
{
    for (bool line_start = true; *text; text++) {
        if (line_start && starts_record(text))
            return true;
        if (iscntrl((unsigned char)*text) && !isspace((unsigned char)*text))
            return false;
        line_start =
            *text == '\r' || *text == '\n' || (line_start && isspace((unsigned char)*text));
    }
    return false;
}

/* False if the bytes are not Intel HEX. Free the text either way. */
static bool open_text(struct textfile *text, const void *bytes, size_t size)
{
    return textfile_decode_padded(text, bytes, size) == 0 && has_record(text->text);
}

bool ihex_detect(const void *bytes, size_t size)
{
    struct textfile text;
    bool found = open_text(&text, bytes, size);
    textfile_free(&text);
    return found;
}

static bool is_comment(const char *text)
{
    return strchr(";#", text[0]) || strncmp(text, "//", 2) == 0;
}

/* Even if it has lost its colon, or has something before it. */
static bool resembles_record(const char *line)
{
    const char *colon = strchr(line, ':');
    size_t digits = strspn(line, hex_digits);
    return colon ? starts_record(colon) : digits >= 2 * OVERHEAD && line[digits] == '\0';
}

static const char *decode_record(const char *line, uint8_t record[LONGEST])
{
    size_t digits = strspn(line + 1, hex_digits), length = digits / 2;
    const char *rest = line + 1 + digits;
    if (line[0] != ':' || !is_comment(rest + strspn(rest, BLANKS)) || digits % 2 ||
        length < OVERHEAD || length > LONGEST)
        return "this is not an Intel HEX record";
    uint8_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        record[i] = (uint8_t)strtoul((char[]){line[1 + 2 * i], line[2 + 2 * i], '\0'}, NULL, 16);
        sum += record[i];
    }
    if (length != OVERHEAD + (size_t)record[COUNT])
        return "the record's length is wrong";
    return sum == 0 ? NULL : "the record's checksum is wrong";
}

static const char *store(struct ihex *hex, uint64_t address, const uint8_t record[LONGEST])
{
    if (address + record[COUNT] > hex->room)
        return hex->room == IHEX_Z80_ROOM ? "the record lies beyond FFFF"
                                          : "the record lies beyond the largest ROM";
    size_t start = (size_t)address, end = start + record[COUNT];
    memcpy(hex->memory + start, record + PAYLOAD, record[COUNT]);
    hex->start = hex->end == 0 || start < hex->start ? start : hex->start;
    hex->end = end > hex->end ? end : hex->end;
    return NULL;
}

static const char *read_records(struct ihex *hex, struct textfile *text)
{
    uint64_t base = 0;
    bool started = false, ended = false;
    for (const char *line; (line = textfile_item(text));) {
        /*
         * Any text may come before the first record and after the last, but a damaged one may not.
         */
        if (is_comment(line) || ((!started || ended) && !resembles_record(line)))
            continue;
        started = true;
        uint8_t record[LONGEST] = {0};
        const char *fault = decode_record(line, record);
        if (fault)
            return fault;
        /* CP/M's tools end with a data record of no bytes. */
        ended = record[TYPE] == DATA && record[COUNT] == 0;
        uint64_t address = base + (record[ADDRESS_HIGH] * 256U + record[ADDRESS_LOW]);
        switch (record[TYPE]) {
        case DATA:
            if (!ended && (fault = store(hex, address, record)))
                return fault;
            break;
        case END:
            return NULL;
        case SEGMENT:
        case UPPER_ADDRESS:
            base = (uint64_t)(record[PAYLOAD] * 256U + record[PAYLOAD + 1])
                   << (record[TYPE] == SEGMENT ? 4 : 16);
            break;
        case START_SEGMENT:
        case START_ADDRESS:
            break;
        default:
            return "the record's type is unknown";
        }
    }
    return ended ? NULL : "the file ends without an end record, so it may be cut short";
}

const char *ihex_decode(struct ihex *hex, const void *bytes, size_t size)
{
    struct textfile text;
    hex->start = hex->end = 0;
    const char *fault =
        open_text(&text, bytes, size) ? read_records(hex, &text) : "this is not Intel HEX";
    hex->line = text.line;
    textfile_free(&text);
    return fault;
}
