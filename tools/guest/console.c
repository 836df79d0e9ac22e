#include "tools/guest/console.h"

#include <stdlib.h>
#include <string.h>

enum {
    ESCAPE = 0x1B,
    FIRST_ROOM = 4096
};

static bool make_room(struct console *console)
{
    if (console->room >= 2 * CONSOLE_MEMORY) {
        size_t dropped = console->length - CONSOLE_MEMORY;
        memmove(console->text, console->text + dropped, CONSOLE_MEMORY);
        console->length = CONSOLE_MEMORY;
        console->unread = console->unread > dropped ? console->unread - dropped : 0;
        return true;
    }
    size_t room = console->room ? 2 * console->room : FIRST_ROOM;
    char *text = realloc(console->text, room);
    if (!text)
        return false;
    console->text = text;
    console->room = room;
    return true;
}

static void put_character(struct console *console, char character)
{
    if (console->stream)
        putc(character, console->stream);
    console->mid_line = character != '\n';
    if (console->length + 1 >= console->room && !make_room(console))
        return;
    console->text[console->length++] = character;
    console->text[console->length] = '\0';
}

static void put_text(struct console *console, uint8_t byte)
{
    if (byte == '\n' || byte == '\t' || (byte >= ' ' && byte < 0x7F)) {
        put_character(console, (char)byte);
    } else if (byte > 0x7F) {
        char escaped[sizeof "\\xFF"];
        snprintf(escaped, sizeof escaped, "\\x%02X", byte);
        for (const char *next = escaped; *next; next++)
            put_character(console, *next);
    } else if (console->terminal && (byte == '\r' || byte == '\b' || byte == '\a')) {
        putc(byte, console->stream);
    }
}

/* Nothing here makes a terminal answer, or changes a setting that console_break() does not undo. */
static bool is_harmless(const char *parameters, char final)
{
    if (final == 'h' || final == 'l')
        return strcmp(parameters, "?25") == 0; /* show or hide the cursor */
    return strchr("mABCDEFGHfJKsu", final) && parameters[strspn(parameters, "0123456789;")] == '\0';
}

static void put_sequence(struct console *console, uint8_t byte)
{
    if (byte >= '0' && byte <= '?' && console->sequence_length + 1 < sizeof console->sequence) {
        console->sequence[console->sequence_length++] = (char)byte;
        return;
    }
    console->sequence[console->sequence_length] = '\0';
    console->state = CONSOLE_TEXT;
    if (byte < '@' || byte > '~')
        put_text(console, byte);
    else if (console->terminal && is_harmless(console->sequence, (char)byte))
        fprintf(console->stream, "\033[%s%c", console->sequence, byte);
}

void console_put(struct console *console, uint8_t byte)
{
    if (byte == ESCAPE) {
        console->state = CONSOLE_ESCAPE;
    } else if (console->state == CONSOLE_SEQUENCE) {
        put_sequence(console, byte);
    } else if (console->state == CONSOLE_ESCAPE && byte >= ' ') {
        console->state = byte == '[' ? CONSOLE_SEQUENCE : CONSOLE_TEXT;
        console->sequence_length = 0;
    } else {
        console->state = CONSOLE_TEXT;
        put_text(console, byte);
    }
}

const char *console_text(const struct console *console)
{
    return console->length ? console->text : "";
}

bool console_find(struct console *console, const char *wanted)
{
    const char *text = console_text(console);
    const char *match = strstr(text + console->unread, wanted);
    size_t length = strlen(wanted);
    if (match)
        console->unread = (size_t)(match - text) + length;
    else if (console->length - console->unread > length)
        console->unread = console->length - length; /* what is before this can never match */
    return match != NULL;
}

void console_clear(struct console *console)
{
    console->length = console->unread = 0;
    console->state = CONSOLE_TEXT;
}

void console_break(struct console *console)
{
    if (!console->stream)
        return;
    if (console->terminal)
        fputs("\033[0m\033[?25h", console->stream);
    if (console->mid_line)
        putc('\n', console->stream);
    console->mid_line = false;
    fflush(console->stream);
}

void console_free(struct console *console)
{
    free(console->text);
    console->text = NULL;
    console->length = console->room = console->unread = 0;
}
