#include "dzfs/layout/name.h"

#include <string.h>

static bool printable(uint8_t byte)
{
    return byte >= ' ' && byte <= '~';
}

bool dzfs_name_typeable(uint8_t byte)
{
    return printable(byte) && byte != ' ' && byte != ',';
}

static bool allowed(uint8_t byte)
{
    return dzfs_name_typeable(byte) && byte != '/';
}

static bool is_dots(const uint8_t *name, size_t length)
{
    return (length == 1 || length == 2) && name[0] == '.' && name[length - 1] == '.';
}

static bool stands_for_itself(const uint8_t *name, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!allowed(name[i]))
            return false;
    return length > 0 && !is_dots(name, length);
}

int dzfs_check_name(const char *name)
{
    size_t length = strlen(name);
    if (length > DZFS_NAME_MAX)
        return DZFS_E_NAME_LENGTH;
    bool valid = name[0] != DELETED_MARK && stands_for_itself((const uint8_t *)name, length);
    return valid ? 0 : DZFS_E_NAME;
}

int dzfs_check_label(const char *label)
{
    for (size_t i = 0; label[i]; i++)
        if (i == DZFS_LABEL_MAX || !printable((uint8_t)label[i]))
            return DZFS_E_LABEL;
    return 0;
}

size_t dzfs_name_length(const uint8_t *field, size_t size)
{
    while (size > 0 && (field[size - 1] == ' ' || field[size - 1] == '\0'))
        size--;
    return size;
}

size_t dzfs_name_word_length(const uint8_t name[DZFS_NAME_MAX])
{
    size_t length = dzfs_name_length(name, DZFS_NAME_MAX);
    const uint8_t *space = memchr(name, ' ', length);
    return space ? (size_t)(space - name) : length;
}

bool dzfs_name_nul_padded(const uint8_t name[DZFS_NAME_MAX])
{
    size_t length = dzfs_name_word_length(name);
    return length < DZFS_NAME_MAX && name[length] == '\0';
}

static char *put_byte(char *text, uint8_t byte, bool escape)
{
    static const char hex[] = "0123456789ABCDEF";
    *text++ = (char)(escape ? '%' : byte);
    if (escape) {
        *text++ = hex[byte >> 4];
        *text++ = hex[byte & 15];
    }
    return text;
}

bool dzfs_name_to_text(const uint8_t name[DZFS_NAME_MAX], char text[DZFS_TEXT_SIZE])
{
    size_t length = dzfs_name_length(name, DZFS_NAME_MAX);
    if (length == 0)
        length = 1; /* a name of nothing but padding still needs some text */
    bool escaped = !stands_for_itself(name, length);
    bool dots = is_dots(name, length);
    for (size_t i = 0; i < length; i++)
        text = put_byte(text, name[i], escaped && (dots || name[i] == '%' || !allowed(name[i])));
    *text = '\0';
    return escaped;
}

void dzfs_label_to_text(const uint8_t label[DZFS_LABEL_MAX], char text[DZFS_TEXT_SIZE])
{
    size_t length = dzfs_name_length(label, DZFS_LABEL_MAX);
    for (size_t i = 0; i < length; i++)
        text = put_byte(text, label[i], !printable(label[i]));
    *text = '\0';
}

void dzfs_name_pad(uint8_t *field, size_t size, const char *text)
{
    for (size_t i = 0; i < size; i++)
        field[i] = *text ? (uint8_t)*text++ : ' ';
}
