/*
 * A picture file is a dump of VRAM from address 0, with no header, and a font is a pattern table.
 * Neither holds the registers: those below are what the dzOS BIOS sets for each mode.
 */
#include "tools/formats/screen_file.h"

#include <string.h>
#include <strings.h>

enum {
    BLACK = 1,
    LIGHT_BLUE = 5,
    WHITE = 15,
    WHITE_ON_BLACK = WHITE << 4 | BLACK
};
enum {
    COLOUR_TABLE = 0x2000,
    G1_COLOURS = 32,
    G2_COLOURS = 6144,
    G2_NAME_TABLE = 0x3800
};
enum {
    NAMES = 768,
    CHARACTERS = 256,
    CHARACTER_HEIGHT = 8
};

/* A font's chart has 16 rows of 16 cells, and fills the screen. */
enum {
    CHART_SIDE = 16,
    CELL_WIDTH = 16,
    CELL_HEIGHT = 12,
    CELL_LEFT = 4,
    CELL_TOP = 2
};

struct screen_format {
    const char *type;
    uint8_t registers[TMS9918_REGISTERS];
    uint16_t colours; /* bytes of colour table, white on black until the file covers them */
    bool bitmap;      /* `loadscr` ignores the file's name table, and numbers the cells in order */
    uint8_t font_width; /* 0 for a picture */
    uint8_t paper;      /* behind a font */
};

static const struct screen_format formats[] = {
    {"SC1", {0x00, 0xC0, 0x05, 0x80, 0x01, 0x20, 0x00, 0x00}, .colours = G1_COLOURS},
    {"SC2", {0x02, 0xC0, 0x0E, 0xFF, 0x03, 0x76, 0x03, 0x00}, G2_COLOURS, .bitmap = true},
    {"SC3", .registers = {0x00, 0xC8, 0x05, 0x00, 0x01, 0x20, 0x00, 0x04}},
    {"FN6", .font_width = 6, .paper = LIGHT_BLUE},
    {"FN8", .font_width = 8, .paper = BLACK},
};

const struct screen_format *screen_format_find(const char *type)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(formats[i].type, type) == 0)
            return &formats[i];
    return NULL;
}

static void render_dump(const struct screen_format *format, const uint8_t *data, size_t size,
                        struct tms9918_picture *picture)
{
    struct tms9918 vdp;

    tms9918_reset(&vdp);
    memcpy(vdp.registers, format->registers, sizeof vdp.registers);
    memset(&vdp.vram[COLOUR_TABLE], WHITE_ON_BLACK, format->colours);
    for (size_t i = 0; i < size; i++)
        tms9918_write_data(&vdp, data[i]);
    for (int i = 0; format->bitmap && i < NAMES; i++)
        vdp.vram[G2_NAME_TABLE + i] = (uint8_t)i;
    tms9918_render(&vdp, picture);
}

static void render_chart(const struct screen_format *format, const uint8_t *data, size_t size,
                         struct tms9918_picture *picture)
{
    picture->backdrop = format->paper;
    memset(picture->pixels, format->paper, sizeof picture->pixels);
    for (size_t i = 0; i < size && i < CHARACTERS * CHARACTER_HEIGHT; i++) {
        size_t character = i / CHARACTER_HEIGHT;
        size_t y = character / CHART_SIDE * CELL_HEIGHT + CELL_TOP + i % CHARACTER_HEIGHT;
        uint8_t *row = &picture->pixels[y][character % CHART_SIDE * CELL_WIDTH + CELL_LEFT];
        for (int x = 0; x < format->font_width; x++)
            if (data[i] & (0x80 >> x))
                row[x] = WHITE;
    }
}

void screen_file_render(const struct screen_format *format, const uint8_t *data, size_t size,
                        struct tms9918_picture *picture)
{
    if (format->font_width)
        render_chart(format, data, size, picture);
    else
        render_dump(format, data, size, picture);
}
