#include "tools/cli/output.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

/* The length of the printable UTF-8 character at `text`, or 0 if there is none. */
static size_t printable_length(const uint8_t *text)
{
    static const uint32_t lowest[] = {0, 0x20, 0xA0, 0x800, 0x10000};
    if (text[0] < 0x80)
        return text[0] >= lowest[1] && text[0] != 0x7F;
    if (text[0] < 0xC0 || text[0] >= 0xF8)
        return 0;
    size_t length = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t point = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3FU);
    }
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point >= lowest[length] && point <= 0x10FFFF && !surrogate ? length : 0;
}

static void put_escaped(FILE *stream, const char *text, bool json)
{
    for (const uint8_t *next = (const uint8_t *)text; *next;) {
        size_t length = printable_length(next);
        if (length == 0) {
            fprintf(stream, json ? "\\u%04x" : "\\x%02X", *next++);
            continue;
        }
        if (json && (*next == '"' || *next == '\\'))
            putc('\\', stream);
        while (length--)
            putc(*next++, stream);
    }
}

void cli_put_text(FILE *stream, const char *text)
{
    put_escaped(stream, text, false);
}

void cli_put_json(FILE *stream, const char *text)
{
    if (!text) {
        fputs("null", stream);
        return;
    }
    putc('"', stream);
    put_escaped(stream, text, true);
    putc('"', stream);
}

void cli_report(const char *kind, const char *format, va_list values)
{
    char message[8192]; /* room for a longest path and its explanation */
    vsnprintf(message, sizeof message, format, values);
    fflush(stdout);
    fprintf(stderr, "dzfs: %s", kind);
    cli_put_text(stderr, message);
    putc('\n', stderr);
}

void cli_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    cli_report("", format, values);
    va_end(values);
}

void cli_warning(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    cli_report("warning: ", format, values);
    va_end(values);
}

bool cli_flush_output(void)
{
    bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return true;
    cli_error("cannot write to standard output: %s",
              flushed ? "an earlier write failed" : strerror(errno));
    return false;
}
