#include "tools/formats/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"
#define END_MARK 0x1A /* ^Z, with which CP/M and DOS end a text */

/* Longer marks come first, since UTF-32's starts as UTF-16's does. */
static const struct encoding {
    const char *name; /* for iconv; NULL if the bytes can stay as they are */
    const char *mark;
    size_t mark_size;
} marked_encodings[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4}, {"UTF-32BE", "\0\0\xFE\xFF", 4}, {NULL, "\xEF\xBB\xBF", 3},
    {"UTF-16LE", "\xFF\xFE", 2},     {"UTF-16BE", "\xFE\xFF", 2},
};

static struct encoding encoding_by_mark(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < sizeof marked_encodings / sizeof *marked_encodings; i++) {
        const struct encoding *encoding = &marked_encodings[i];
        if (size >= encoding->mark_size && memcmp(bytes, encoding->mark, encoding->mark_size) == 0)
            return *encoding;
    }
    return (struct encoding){0};
}

/* Returns the end of the text, or NULL if it is not in that encoding. It needs 2 * size of room. */
static char *to_utf8(char *text, const char *encoding, const uint8_t *bytes, size_t size)
{
    if (!encoding)
        return size ? mempcpy(text, bytes, size) : text;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    /* A DOS tool adds its ^Z as one byte, whatever the encoding. */
    size -= size % 2 && bytes[size - 1] == END_MARK;
    char *input = (char *)bytes;
    size_t room = 2 * size;
    bool converted = iconv(converter, &input, &size, &text, &room) != (size_t)-1;
    iconv_close(converter);
    return converted ? text : NULL;
}

static char *drop_padding(char *text, const char *end)
{
    char *kept = text;
    for (; text < end && *text != END_MARK; text++)
        if (*text)
            *kept++ = *text;
    return kept;
}

static int decode(struct textfile *file, const uint8_t *bytes, size_t size, bool padded)
{
    struct encoding encoding = encoding_by_mark(bytes, size);
    /* Without a mark, UTF-16 shows in the NUL half of its first character. */
    if (!padded && !encoding.mark && size >= 2 && !bytes[0] != !bytes[1])
        encoding.name = bytes[0] ? "UTF-16LE" : "UTF-16BE";
    *file = (struct textfile){
        .text = malloc(size * 2 + 1), .bom = encoding.mark != NULL, .utf16 = encoding.name != NULL};
    if (!file->text)
        return -ENOMEM;

    char *end =
        to_utf8(file->text, encoding.name, bytes + encoding.mark_size, size - encoding.mark_size);
    if (end && padded)
        end = drop_padding(file->text, end);
    if (!end || memchr(file->text, '\0', (size_t)(end - file->text))) {
        textfile_free(file);
        return -EILSEQ;
    }
    while (end > file->text && end[-1] == END_MARK)
        end--;
    *end = '\0';
    file->next = file->text;
    return 0;
}

int textfile_decode(struct textfile *file, const void *bytes, size_t size)
{
    return decode(file, bytes, size, false);
}

int textfile_decode_padded(struct textfile *file, const void *bytes, size_t size)
{
    return decode(file, bytes, size, true);
}

char *textfile_whole_line(struct textfile *file)
{
    char *line = file->next;
    if (!line || *line == '\0')
        return NULL;
    char *end = line + strcspn(line, "\r\n");
    file->crlf = end[0] == '\r' && end[1] == '\n';
    file->next = end + (file->crlf ? 2 : *end != '\0');
    file->line++;
    *end = '\0';
    return line;
}

char *textfile_line(struct textfile *file)
{
    char *line = textfile_whole_line(file);
    if (!line)
        return NULL;
    char *end = strchr(line, '\0');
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
