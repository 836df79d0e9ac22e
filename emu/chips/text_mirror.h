/*
 * Keeps a terminal showing a page of characters, by sending the rows that change.
 *
 * Every move to another row starts with a line break, and is otherwise relative. So one stream
 * suits a terminal of any height and, with its escape sequences removed, reads as a transcript.
 */
#ifndef EMU_CHIPS_TEXT_MIRROR_H
#define EMU_CHIPS_TEXT_MIRROR_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TEXT_COLUMNS = 128,
    TEXT_ROWS = 64,
    TEXT_INVERSE = 0x80
};

struct text_cell {
    uint8_t character; /* 0 if never written */
    uint8_t colour;    /* white, red, green, blue, yellow, cyan, magenta or black */
};

struct text_page {
    struct text_cell cells[TEXT_ROWS][TEXT_COLUMNS];
};

/* Where the terminal's bytes go. */
struct text_sink {
    void *context;
    void (*put)(void *context, uint8_t byte);
};

/* Starts as all zeros. */
struct text_mirror {
    struct text_page sent;
    int top, rows;   /* the run of the page's rows that the terminal's last lines hold */
    int row, column; /* the terminal's cursor, on the page, unless `rows` is 0 */
    bool line_open;  /* other output has not ended its line */
};

/* Moves a page's rows up by one, and empties the last. */
void text_page_scroll(struct text_page *page);

/* Sends what differs, and any line breaks that lead down to `cursor_row`. */
void text_mirror_update(struct text_mirror *mirror, const struct text_sink *sink,
                        const struct text_page *page, int cursor_row);

/* Notes that the page scrolled. The terminal will do so itself when it runs out of lines. */
void text_mirror_scroll(struct text_mirror *mirror);

/* Erases the page from the terminal. */
void text_mirror_clear(struct text_mirror *mirror, const struct text_sink *sink);

/* Sends a byte of other output, on lines of its own. Later changes to the page appear below it. */
void text_mirror_insert(struct text_mirror *mirror, const struct text_sink *sink, uint8_t byte);

#endif
