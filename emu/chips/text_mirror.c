#include "emu/chips/text_mirror.h"

#include <stdio.h>
#include <string.h>

static void send_text(const struct text_sink *sink, const char *text)
{
    while (*text)
        sink->put(sink->context, (uint8_t)*text++);
}

static void send_control(const struct text_sink *sink, int number, char letter)
{
    char text[16];

    snprintf(text, sizeof text, "\033[%d%c", number, letter);
    send_text(sink, text);
}

static void send_style(const struct text_sink *sink, int colour, bool inverse)
{
    /* White is the terminal's own colour, and black is grey, so both show on any background. */
    static const uint8_t colours[8] = {0, 31, 32, 34, 33, 36, 35, 90};

    send_control(sink, 0, 'm');
    if (colour)
        send_control(sink, colours[colour], 'm');
    if (inverse)
        send_control(sink, 7, 'm');
}

/* Leaves the terminal in its plain style. */
static void send_cells(const struct text_sink *sink, const struct text_cell *cells, int count)
{
    int colour = 0;
    bool inverse = false;

    for (int i = 0; i < count; i++) {
        uint8_t glyph = cells[i].character ? cells[i].character % TEXT_INVERSE : ' ';
        if (cells[i].colour != colour || (cells[i].character >= TEXT_INVERSE) != inverse) {
            colour = cells[i].colour;
            inverse = cells[i].character >= TEXT_INVERSE;
            send_style(sink, colour, inverse);
        }
        sink->put(sink->context, glyph >= ' ' && glyph <= '~' ? glyph : '?');
    }
    if (colour || inverse)
        send_style(sink, 0, false);
}

/* Goes to the start of a row that the terminal holds, or of the one below them. */
static void move_within(struct text_mirror *mirror, const struct text_sink *sink, int row)
{
    int bottom = mirror->top + mirror->rows - 1;

    /* Only a line feed can make a new line, so get to the last one first. */
    if (row > bottom && mirror->row < bottom) {
        send_control(sink, bottom - mirror->row, 'B');
        mirror->row = bottom;
    }
    send_text(sink, "\r\n");
    int below = row - (mirror->row + 1);
    if (below != 0)
        send_control(sink, below < 0 ? -below : below, below < 0 ? 'A' : 'B');
    mirror->rows += row > bottom;
    mirror->row = row;
    mirror->column = 0;
}

/* Gives up the rows that the terminal holds, and goes to a fresh line below them. */
static void leave(struct text_mirror *mirror, const struct text_sink *sink)
{
    int end = mirror->top + mirror->rows;

    if (mirror->rows > 0 && (mirror->row < end - 1 || mirror->column > 0))
        move_within(mirror, sink, end);
    mirror->rows = 0;
}

static bool is_blank(const struct text_page *page)
{
    for (int row = 0; row < TEXT_ROWS; row++)
        for (int column = 0; column < TEXT_COLUMNS; column++)
            if (page->cells[row][column].character)
                return false;
    return true;
}

/* A new page starts from its top. One that other output has cut into goes on from `row`. */
static void move_to(struct text_mirror *mirror, const struct text_sink *sink, int row)
{
    if (row < mirror->top)
        leave(mirror, sink);
    if (mirror->rows == 0) {
        send_text(sink, mirror->line_open ? "\r\n" : "");
        mirror->line_open = false;
        mirror->top = mirror->row = is_blank(&mirror->sent) ? 0 : row;
        mirror->rows = 1;
        mirror->column = 0;
    }
    while (row > mirror->top + mirror->rows)
        move_within(mirror, sink, mirror->top + mirror->rows);
    if (row != mirror->row || mirror->column > 0)
        move_within(mirror, sink, row);
}

/* Cells are never unwritten, so a row only grows, and nothing need be erased after it. */
static void send_row(struct text_mirror *mirror, const struct text_sink *sink, int row,
                     const struct text_cell *cells)
{
    struct text_cell *sent = mirror->sent.cells[row];
    bool continues = mirror->rows > 0 && row == mirror->row &&
                     memcmp(sent, cells, (size_t)mirror->column * sizeof *cells) == 0;
    int length = TEXT_COLUMNS;

    while (length > 0 && cells[length - 1].character == 0)
        length--;
    if (!continues)
        move_to(mirror, sink, row);
    send_cells(sink, &cells[mirror->column], length - mirror->column);
    mirror->column = length;
    memcpy(sent, cells, sizeof mirror->sent.cells[row]);
}

void text_mirror_update(struct text_mirror *mirror, const struct text_sink *sink,
                        const struct text_page *page, int cursor_row)
{
    for (int row = 0; row < TEXT_ROWS; row++)
        if (memcmp(mirror->sent.cells[row], page->cells[row], sizeof page->cells[row]) != 0)
            send_row(mirror, sink, row, page->cells[row]);
    if (mirror->rows > 0 && cursor_row >= mirror->top + mirror->rows)
        move_to(mirror, sink, cursor_row);
}

void text_page_scroll(struct text_page *page)
{
    memmove(page->cells[0], page->cells[1], sizeof page->cells - sizeof page->cells[0]);
    memset(page->cells[TEXT_ROWS - 1], 0, sizeof page->cells[0]);
}

void text_mirror_scroll(struct text_mirror *mirror)
{
    text_page_scroll(&mirror->sent);
    if (mirror->rows == 0)
        return;
    mirror->row--;
    if (mirror->top > 0)
        mirror->top--;
    else
        mirror->rows--;
}

void text_mirror_clear(struct text_mirror *mirror, const struct text_sink *sink)
{
    if (mirror->rows > 1 || (mirror->rows == 1 && mirror->column > 0)) {
        move_to(mirror, sink, mirror->top);
        send_control(sink, 0, 'J');
    }
    memset(&mirror->sent, 0, sizeof mirror->sent);
    mirror->rows = 0;
}

void text_mirror_insert(struct text_mirror *mirror, const struct text_sink *sink, uint8_t byte)
{
    leave(mirror, sink);
    sink->put(sink->context, byte);
    mirror->line_open = byte != '\n';
}
