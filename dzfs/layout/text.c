#include "dzfs/layout/text.h"

#include "dzfs/layout/stamp.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define TYPE_COUNT 16

static const char attribute_letters[] = "RHSE";
static const char time_pattern[DZFS_TIME_SIZE] = "0000-00-00T00:00:00";

const char *dzfs_type_name(unsigned type)
{
    static const char names[TYPE_COUNT][4] = {"USR", "EXE", "BIN", "BAS", "TXT", "SC1",
                                              "FN6", "SC2", "FN8", "SC3", "10",  "11",
                                              "12",  "13",  "14",  "15"};
    return names[type % TYPE_COUNT];
}

bool dzfs_parse_type(const char *text, uint8_t *type)
{
    for (uint8_t i = 0; i < TYPE_COUNT; i++) {
        bool digit = i < 10 && text[0] == '0' + i && text[1] == '\0';
        if (digit || strcasecmp(text, dzfs_type_name(i)) == 0) {
            *type = i;
            return true;
        }
    }
    return false;
}

char *dzfs_format_attributes(unsigned attributes, char text[DZFS_ATTRIBUTES_SIZE])
{
    char *end = text;
    for (unsigned bit = 0; attribute_letters[bit]; bit++)
        if (attributes >> bit & 1)
            *end++ = attribute_letters[bit];
    *end = '\0';
    return text;
}

bool dzfs_parse_attributes(const char *text, uint8_t *attributes)
{
    unsigned bits = 0;
    for (; *text; text++) {
        const char *letter = strchr(attribute_letters, toupper((unsigned char)*text));
        if (letter)
            bits |= 1U << (letter - attribute_letters);
        else if (*text != '-')
            return false;
    }
    *attributes = (uint8_t)bits;
    return true;
}

bool dzfs_parse_address(const char *text, uint16_t *address)
{
    size_t prefix = text[0] == '$' ? 1 : strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
    size_t digits = strspn(text + prefix, "0123456789abcdefABCDEF");
    const char *rest = text + prefix + digits;
    if (digits == 0 || (*rest && (prefix || strcasecmp(rest, "h") != 0)))
        return false;
    unsigned long value = strtoul(text + prefix, NULL, 16);
    if (value > UINT16_MAX)
        return false;
    *address = (uint16_t)value;
    return true;
}

static void put_pair(char *text, unsigned value)
{
    text[0] = (char)('0' + value / 10 % 10);
    text[1] = (char)('0' + value % 10);
}

char *dzfs_format_time(struct dzfs_time time, char text[DZFS_TIME_SIZE])
{
    if (!dzfs_time_valid(time))
        return NULL;
    memcpy(text, time_pattern, DZFS_TIME_SIZE);
    put_pair(text, time.year / 100U);
    put_pair(text + 2, time.year);
    put_pair(text + 5, time.month);
    put_pair(text + 8, time.day);
    put_pair(text + 11, time.hour);
    put_pair(text + 14, time.minute);
    put_pair(text + 17, time.second);
    return text;
}

static uint8_t get_pair(const char *text)
{
    return (uint8_t)((text[0] - '0') * 10 + text[1] - '0');
}

bool dzfs_parse_time(const char *text, struct dzfs_time *time)
{
    for (size_t i = 0; i < DZFS_TIME_SIZE; i++)
        if (time_pattern[i] == '0' ? !isdigit((unsigned char)text[i]) : text[i] != time_pattern[i])
            return false;
    *time = (struct dzfs_time){
        .year = (uint16_t)(get_pair(text) * 100 + get_pair(text + 2)),
        .month = get_pair(text + 5),
        .day = get_pair(text + 8),
        .hour = get_pair(text + 11),
        .minute = get_pair(text + 14),
        .second = get_pair(text + 17),
    };
    return dzfs_time_valid(*time);
}
