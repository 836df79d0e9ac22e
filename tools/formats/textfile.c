#include "tools/formats/textfile.h"

#include "tools/host/hostfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLANKS " \t"
#define CPM_END_OF_FILE 0x1A

static char *put_utf8(char *text, uint32_t code)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *text++ = (char)(leads[extra] | code >> 6 * extra);
    while (extra-- > 0)
        *text++ = (char)(0x80 | (code >> 6 * extra & 0x3F));
    return text;
}

/* Returns the end of the text, or NULL if it is not UTF-16. */
static char *from_utf16(char *text, const uint8_t *bytes, size_t size, bool big_endian)
{
    uint32_t high = 0;
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint32_t unit = (uint32_t)bytes[i + !big_endian] << 8 | bytes[i + big_endian];
        if ((unit >> 10 == 0x37) != (high != 0))
            return NULL;
        if (unit >> 10 == 0x36) {
            high = unit;
            continue;
        }
        text = put_utf8(text, high ? 0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)) : unit);
        high = 0;
    }
    return high || size % 2 ? NULL : text;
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
    while (end > file->text && end[-1] == CPM_END_OF_FILE)
        end--;
    *end = '\0';
    file->next = file->text;
    return 0;
}

static int decode_descriptor(struct textfile *file, int fd, size_t limit)
{
    char *bytes = malloc(limit + 1);
    if (!bytes)
        return -ENOMEM;
    size_t size;
    int error = hostfile_read(fd, bytes, limit + 1, &size);
    if (!error)
        error = size > limit ? -EFBIG : textfile_decode(file, bytes, size);
    free(bytes);
    return error;
}

int textfile_read(struct textfile *file, const char *path, size_t limit)
{
    *file = (struct textfile){0};
    if (strcmp(path, "-") == 0)
        return decode_descriptor(file, STDIN_FILENO, limit);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return -errno;
    int error = decode_descriptor(file, fd, limit);
    close(fd);
    return error;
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
