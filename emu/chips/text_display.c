#include "emu/chips/text_display.h"

#include <string.h>

/* A command is its top four bits. */
enum {
    RESET,
    CLEAR,
    COLOUR,
    COLUMN,
    ROW,
    SHOW,
    SELECT,
    MODE,
    BEST_MODE
};
enum {
    SET = 0x08,
    SHOW_ON_TV = 0x08,
    ARGUMENT = 0x07
};
enum {
    FIRST_MODE = 1,
    LAST_MODE = 2,
    FIRST_PRINTABLE = 0x10,
    MOST_HELD_TICKS = 6
};

static const struct {
    uint8_t columns, rows;
} modes[LAST_MODE + 1] = {{32, 15}, {80, 40}, {TEXT_COLUMNS, TEXT_ROWS}};

void text_display_refresh(struct text_display *display, const struct text_sink *sink)
{
    const struct text_screen *screen = &display->screens[display->visible];

    if (display->stale)
        text_mirror_update(&display->mirror, sink, &screen->page, screen->row);
    display->stale = false;
    display->held_ticks = 0;
}

void text_display_tick(struct text_display *display, const struct text_sink *sink)
{
    if (!display->drawing || ++display->held_ticks == MOST_HELD_TICKS)
        text_display_refresh(display, sink);
    display->drawing = false;
}

/* Call before the monitor's whole picture changes. */
static void wipe_terminal(struct text_display *display, const struct text_sink *sink)
{
    text_display_refresh(display, sink);
    text_mirror_clear(&display->mirror, sink);
}

static void clear_screen(struct text_screen *screen)
{
    memset(&screen->page, 0, sizeof screen->page);
    screen->row = screen->column = 0;
}

static void set_mode(struct text_display *display, const struct text_sink *sink, uint8_t mode)
{
    wipe_terminal(display, sink);
    for (int i = 0; i < TEXT_DISPLAY_SCREENS; i++)
        clear_screen(&display->screens[i]);
    display->mode = mode;
}

void text_display_reset(struct text_display *display, const struct text_sink *sink)
{
    set_mode(display, sink, FIRST_MODE);
    for (int i = 0; i < TEXT_DISPLAY_SCREENS; i++)
        display->screens[i].colour = 0;
    display->active = display->visible = display->pending = display->reply = 0;
}

static uint8_t clamp(uint8_t value, uint8_t count)
{
    return value < count ? value : (uint8_t)(count - 1);
}

static void move_cursor(struct text_display *display, uint8_t position)
{
    struct text_screen *screen = &display->screens[display->active];

    if (display->pending == COLUMN)
        screen->column = clamp(position, modes[display->mode].columns);
    else
        screen->row = clamp(position, modes[display->mode].rows);
    display->pending = 0;
}

static void show_screen(struct text_display *display, const struct text_sink *sink, uint8_t number)
{
    if (number == display->visible)
        return;
    wipe_terminal(display, sink);
    display->visible = number;
    display->stale = true;
}

void text_display_command(struct text_display *display, const struct text_sink *sink, uint8_t value)
{
    struct text_screen *screen = &display->screens[display->active];
    uint8_t command = value >> 4;

    if (display->pending) {
        move_cursor(display, value);
        return;
    }
    switch (command) {
    case RESET:
        text_display_reset(display, sink);
        break;
    case CLEAR:
        if (display->active == display->visible)
            wipe_terminal(display, sink);
        clear_screen(screen);
        break;
    case COLOUR:
        if (value & SET)
            screen->colour = value & ARGUMENT;
        else
            display->reply = screen->colour;
        break;
    case COLUMN:
    case ROW:
        if (value & SET)
            display->pending = command;
        else
            display->reply = command == ROW ? screen->row : screen->column;
        break;
    case SHOW:
        if (!(value & SHOW_ON_TV))
            show_screen(display, sink, value % TEXT_DISPLAY_SCREENS);
        break;
    case SELECT:
        if ((value & 0x0F) < TEXT_DISPLAY_SCREENS)
            display->active = value & 0x0F;
        break;
    case MODE:
        if (!(value & SET))
            display->reply = display->mode;
        else if ((value & ARGUMENT) <= LAST_MODE)
            set_mode(display, sink, value & ARGUMENT);
        break;
    case BEST_MODE:
        display->reply = LAST_MODE;
        break;
    default:
        break;
    }
}

uint8_t text_display_reply(const struct text_display *display)
{
    return display->reply;
}

static void new_line(struct text_display *display, const struct text_sink *sink)
{
    struct text_screen *screen = &display->screens[display->active];

    display->stale = display->drawing = true;
    screen->column = 0;
    if (screen->row + 1 < modes[display->mode].rows) {
        screen->row++;
        return;
    }
    if (display->active == display->visible) {
        text_display_refresh(display, sink);
        text_mirror_scroll(&display->mirror);
        display->stale = true;
    }
    text_page_scroll(&screen->page);
}

void text_display_write(struct text_display *display, const struct text_sink *sink, uint8_t value)
{
    struct text_screen *screen = &display->screens[display->active];

    if (value == '\n' || value == '\r') {
        new_line(display, sink);
        return;
    }
    struct text_cell *cell = &screen->page.cells[screen->row][screen->column];
    uint8_t character = value < FIRST_PRINTABLE ? '?' : value;
    if (cell->character != character || cell->colour != screen->colour)
        display->stale = display->drawing = true;
    *cell = (struct text_cell){character, screen->colour};
    if (++screen->column == modes[display->mode].columns)
        new_line(display, sink);
}

uint8_t text_display_read(const struct text_display *display)
{
    const struct text_screen *screen = &display->screens[display->active];
    uint8_t character = screen->page.cells[screen->row][screen->column].character;

    return character ? character : ' ';
}
