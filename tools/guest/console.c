#include "tools/guest/console.h"

#include <stdlib.h>
#include <string.h>

enum {
    ESCAPE = 0x1B,
    LONGEST_PARAMETERS = 23,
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
    if (console->stream && !console->terminal && !console->raw)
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
    }
}

/* Plain text drops ESC and the byte after it, or a whole ESC [ sequence. */
static void put_plain(struct console *console, uint8_t byte)
{
    bool in_sequence = console->state == CONSOLE_SEQUENCE;
    if (byte == ESCAPE) {
        console->state = CONSOLE_ESCAPE;
    } else if (console->state == CONSOLE_ESCAPE && byte >= ' ') {
        console->state = byte == '[' ? CONSOLE_SEQUENCE : CONSOLE_TEXT;
        console->sequence_length = 0;
    } else if (in_sequence && byte >= '0' && byte <= '?' &&
               console->sequence_length < LONGEST_PARAMETERS) {
        console->sequence_length++;
    } else {
        console->state = CONSOLE_TEXT;
        if (!in_sequence || byte < '@' || byte > '~')
            put_text(console, byte);
    }
}

void console_put(struct console *console, uint8_t byte)
{
    if (console->stream && console->raw)
        putc(byte, console->stream);
    else if (console->stream && console->terminal)
        terminal_filter_put(&console->filter, console->stream, byte);
    put_plain(console, byte);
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
        terminal_filter_restore(&console->filter, console->stream);
    if (console->mid_line && !console->raw)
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
