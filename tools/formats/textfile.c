#include "tools/formats/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

/* Returns the end of the text, or NULL if it is not UTF-16. `text` has room for 2 * size. */
static char *from_utf16(char *text, const uint8_t *bytes, size_t size, bool big_endian)
{
    iconv_t converter = iconv_open("UTF-8", big_endian ? "UTF-16BE" : "UTF-16LE");
    if ((intptr_t)converter == -1)
        return NULL;
    char *input = (char *)bytes;
    size_t room = 2 * size;
    bool converted = iconv(converter, &input, &size, &text, &room) != (size_t)-1;
    iconv_close(converter);
    return converted ? text : NULL;
}

static bool starts_with(const uint8_t *bytes, size_t size, const char *prefix)
{
    return size >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

int textfile_decode(struct textfile *file, const void *bytes, size_t size)
{
    const uint8_t *start = bytes;
    size_t bom = starts_with(start, size, "\xEF\xBB\xBF") ? 3 : 0;
    if (starts_with(start, size, "\xFF\xFE") || starts_with(start, size, "\xFE\xFF"))
        bom = 2;
    /* Without a mark, UTF-16 shows in the NUL half of its first character. */
    *file = (struct textfile){
        .text = malloc(size * 2 + 1),
        .bom = bom > 0,
        .utf16 = bom == 2 || (size >= 2 && !start[0] != !start[1]),
    };
    if (!file->text)
        return -ENOMEM;

    char *end = file->text;
    if (file->utf16)
        end = from_utf16(end, start + bom, size - bom, start[0] == 0xFE || start[0] == 0);
    else if (size > bom)
        end = mempcpy(end, start + bom, size - bom);
    if (!end || memchr(file->text, '\0', (size_t)(end - file->text))) {
        textfile_free(file);
        return -EILSEQ;
    }
    while (end > file->text && end[-1] == TEXTFILE_END_MARK)
        end--;
    *end = '\0';
    file->next = file->text;
    return 0;
}

char *textfile_line(struct textfile *file)
{
    char *line = file->next;
    if (!line || *line == '\0')
        return NULL;
    char *end = line + strcspn(line, "\r\n");
    file->crlf = end[0] == '\r' && end[1] == '\n';
    file->next = end + (file->crlf ? 2 : *end != '\0');
    file->line++;
    file->trimmed = end > line && strchr(BLANKS, end[-1]);
    while (end > line && strchr(BLANKS, end[-1]))
        end--;
    *end = '\0';
    return line;
}

char *textfile_item(struct textfile *file)
{
    for (char *line; (line = textfile_line(file));) {
        size_t indent = strspn(line, BLANKS);
        if (line[indent] != '\0' && line[indent] != '#')
            return line + indent;
    }
    return NULL;
}

const char *textfile_strerror(int error)
{
    if (error == -EILSEQ)
        return "not a text file (UTF-8 or UTF-16)";
    return error == -EFBIG ? "too large for a file of this kind" : strerror(-error);
}

void textfile_free(struct textfile *file)
{
    free(file->text);
    *file = (struct textfile){0};
}
