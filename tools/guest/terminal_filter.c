#include "tools/guest/terminal_filter.h"

#include "tools/host/terminal.h"

#include <string.h>
#include <uchar.h>

enum {
    SHIFT_OUT = 0x0E,
    SHIFT_IN = 0x0F,
    ESCAPE = 0x1B,
    DELETE = 0x7F,
    FIRST_HIGH = 0x80,
    FIRST_LINE_DRAWING = '`'
};

/* Code page 437, as the dastaZ80's VGA console shows it. */
static const char16_t high_glyphs[] = u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ"
                                      u"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
                                      u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
                                      u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";

static const char16_t line_glyphs[] = u"◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

static void put_glyph(FILE *stream, char16_t glyph)
{
    if (glyph < 0x80)
        putc(glyph, stream);
    else if (glyph < 0x800)
        fprintf(stream, "%c%c", 0xC0 | glyph >> 6, 0x80 | (glyph & 0x3F));
    else
        fprintf(stream, "%c%c%c", 0xE0 | glyph >> 12, 0x80 | (glyph >> 6 & 0x3F),
                0x80 | (glyph & 0x3F));
}

static void put_control(struct terminal_filter *filter, FILE *stream, uint8_t byte)
{
    if (byte == SHIFT_OUT || byte == SHIFT_IN)
        filter->second_set = byte == SHIFT_OUT;
    /* The host would add a return to this line feed, and an editor means just "down". */
    else if (byte == '\n' && filter->full_screen && filter->last != '\r')
        fputs("\033D", stream);
    else if (byte >= '\a' && byte <= '\r')
        putc(byte, stream);
}

static void put_text(struct terminal_filter *filter, FILE *stream, uint8_t byte)
{
    if (byte < ' ' || byte == DELETE)
        put_control(filter, stream, byte);
    else if (byte >= FIRST_HIGH && filter->utf8)
        put_glyph(stream, high_glyphs[byte - FIRST_HIGH]);
    else if (byte >= FIRST_HIGH)
        fprintf(stream, "\\x%02X", byte);
    else if (byte >= FIRST_LINE_DRAWING && filter->utf8 && filter->draws_lines[filter->second_set])
        put_glyph(stream, line_glyphs[byte - FIRST_LINE_DRAWING]);
    else
        putc(byte, stream);
}

/* Whether ESC [ with these only acts on the screen, in a way that restoring can undo. */
static bool is_harmless(const char *parameters, char final)
{
    if (final == 'h' || final == 'l') /* the cursor, wrapping, and inserting */
        return !strcmp(parameters, "?25") || !strcmp(parameters, "?7") || !strcmp(parameters, "4");
    /* With more parameters, T turns on xterm's mouse reports. */
    const char *allowed = final == 'T' ? "0123456789" : "0123456789;";
    return strchr("@ABCDEFGHIJKLMPSTXZ`adefmrsu", final) &&
           parameters[strspn(parameters, allowed)] == '\0';
}

static void finish_sequence(struct terminal_filter *filter, FILE *stream, char final)
{
    if (!is_harmless(filter->held, final))
        return;
    fprintf(stream, "\033[%s%c", filter->held, final);
    filter->full_screen |= final == 'H' || final == 'f';
    filter->changed_modes |= strchr("hlr", final) && strcmp(filter->held, "?25") != 0;
}

static void finish_escape(struct terminal_filter *filter, FILE *stream, char final)
{
    if (filter->held[0]) {
        if (!strcmp(filter->held, "(") || !strcmp(filter->held, ")"))
            filter->draws_lines[filter->held[0] == ')'] = final == '0';
    } else if (final == '[') {
        filter->state = FILTER_SEQUENCE;
    } else if (strchr("]PX^_", final)) {
        filter->state = FILTER_STRING;
    } else if (strchr("78DEM", final)) { /* save and restore the cursor; down, next line, up */
        fprintf(stream, "\033%c", final);
    } else if (final == 'c') { /* a full reset would reach the user's own settings */
        terminal_filter_restore(filter, stream);
        fputs("\033[H\033[2J", stream);
        *filter = (struct terminal_filter){.utf8 = filter->utf8};
    }
}

static void put_code(struct terminal_filter *filter, FILE *stream, uint8_t byte)
{
    bool sequence = filter->state == FILTER_SEQUENCE;
    if (byte < (sequence ? '@' : '0')) {
        if (filter->held_count < sizeof filter->held)
            filter->held[filter->held_count++] = (char)byte;
        return;
    }
    filter->state = FILTER_TEXT;
    if (filter->held_count == sizeof filter->held)
        return;
    filter->held[filter->held_count] = '\0';
    if (sequence)
        finish_sequence(filter, stream, (char)byte);
    else
        finish_escape(filter, stream, (char)byte);
}

void terminal_filter_put(struct terminal_filter *filter, FILE *stream, uint8_t byte)
{
    if (byte == ESCAPE) {
        filter->state = FILTER_ESCAPE;
        filter->held_count = 0;
    } else if (filter->state == FILTER_STRING && (byte >= ' ' || byte == '\a')) {
        filter->state = byte == '\a' ? FILTER_TEXT : FILTER_STRING;
    } else if (filter->state == FILTER_TEXT || byte < ' ' || byte >= DELETE) {
        /* Any other control ends an unfinished code, so that a lone ESC cannot hide much. */
        filter->state = FILTER_TEXT;
        put_text(filter, stream, byte);
    } else {
        put_code(filter, stream, byte);
    }
    filter->last = byte;
}

void terminal_filter_restore(struct terminal_filter *filter, FILE *stream)
{
    if (filter->changed_modes)
        fputs(TERMINAL_USUAL_MODES, stream);
    fputs(TERMINAL_USUAL_TEXT, stream);
    filter->changed_modes = false;
}
