#include "tools/formats/ihex.h"

#include <stdlib.h>
#include <string.h>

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

bool ihex_detect(const char *text)
{
    text += strspn(text, " \t\r\n");
    return text[0] == ':' && strspn(text + 1, hex_digits) >= 2 * OVERHEAD;
}

static const char *decode(const char *line, uint8_t record[LONGEST])
{
    size_t digits = strspn(line + 1, hex_digits), length = digits / 2;
    if (line[0] != ':' || line[1 + digits] != '\0' || digits % 2 || length < OVERHEAD ||
        length > LONGEST)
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

const char *ihex_parse(struct textfile *text, uint8_t *memory, size_t room, size_t *size)
{
    uint64_t base = 0;
    *size = 0;
    for (const char *line; (line = textfile_item(text));) {
        uint8_t record[LONGEST] = {0};
        const char *fault = decode(line, record);
        if (fault)
            return fault;
        uint64_t start = base + (record[ADDRESS_HIGH] * 256U + record[ADDRESS_LOW]);
        uint64_t end = start + record[COUNT];
        switch (record[TYPE]) {
        case DATA:
            if (end > room)
                return "the record lies beyond the largest ROM";
            memcpy(memory + start, record + PAYLOAD, record[COUNT]);
            *size = end > *size ? (size_t)end : *size;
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
    return "the file ends without an end record, so it may be cut short";
}
