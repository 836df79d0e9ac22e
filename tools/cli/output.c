#include "tools/cli/output.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* What has been printed since cli_hold_output(). */
static struct {
    FILE *real_stdout; /* NULL unless output is being held */
    char *output;
    size_t output_size;
    FILE *log; /* a line for each message: how much output came before it, a space, and its text */
    char *messages;
    size_t messages_size;
    bool lost; /* memory ran out */
} held;

size_t cli_printable_length(const char *start)
{
    const uint8_t *text = (const uint8_t *)start;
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

void cli_put_text(FILE *stream, const char *text)
{
    while (*text) {
        size_t length = cli_printable_length(text);
        if (length == 0)
            fprintf(stream, "\\x%02X", (unsigned char)*text++);
        while (length--)
            putc(*text++, stream);
    }
}

void cli_report(const char *kind, const char *format, va_list values)
{
    char message[8192]; /* room for a longest path and its explanation */
    vsnprintf(message, sizeof message, format, values);
    FILE *stream = held.real_stdout ? held.log : stderr;
    fflush(stdout);
    if (held.real_stdout)
        fprintf(stream, "%zu ", held.output_size);
    fprintf(stream, "dzfs: %s", kind);
    cli_put_text(stream, message);
    putc('\n', stream);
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

void cli_note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    cli_report("note: ", format, values);
    va_end(values);
}

void cli_hold_output(void)
{
    if (held.real_stdout)
        return;
    held.log = open_memstream(&held.messages, &held.messages_size);
    FILE *output = held.log ? open_memstream(&held.output, &held.output_size) : NULL;
    if (output) {
        held.real_stdout = stdout;
        stdout = output;
    } else if (held.log) {
        fclose(held.log);
        free(held.messages);
    }
}

void cli_release_output(void)
{
    if (!held.real_stdout)
        return;
    held.lost |= ferror(stdout) || ferror(held.log);
    held.lost |= fclose(stdout) != 0;
    held.lost |= fclose(held.log) != 0;
    stdout = held.real_stdout;
    held.real_stdout = NULL;

    size_t printed = 0;
    for (char *rest = held.messages, *line; !held.lost && (line = strsep(&rest, "\n")) && *line;) {
        size_t before = strtoul(line, &line, 10);
        fwrite(held.output + printed, 1, before - printed, stdout);
        fflush(stdout);
        fprintf(stderr, "%s\n", line + 1);
        printed = before;
    }
    if (!held.lost)
        fwrite(held.output + printed, 1, held.output_size - printed, stdout);
    free(held.output);
    free(held.messages);
}

bool cli_flush_output(void)
{
    cli_release_output();
    bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout) && !held.lost)
        return true;
    cli_error("cannot write to standard output: %s",
              flushed ? "an earlier write failed" : strerror(errno));
    return false;
}
