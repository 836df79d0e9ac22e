#include "emu/chips/tms9918.h"

#include <string.h>

enum {
    R0_M3 = 0x02,
    R1_DISPLAY = 0x40,
    R1_INTERRUPT = 0x20,
    R1_M1 = 0x10,
    R1_M2 = 0x08,
    R1_LARGE_SPRITES = 0x02,
    R1_MAGNIFY = 0x01,
    CONTROL_REGISTER = 0x80,
    CONTROL_WRITE = 0x40,
};

enum {
    SPRITES = 32,
    SPRITES_PER_LINE = 4,
    ATTRIBUTE_BYTES = 4,
    SPRITE_PATTERN_TABLE_SIZE = 0x800,
    SPRITE_TERMINATOR = 0xD0,
    SPRITE_EARLY_CLOCK = 0x80,
};

/* Text mode's 240 pixels start 6 later than the other modes' 256. */
enum {
    TEXT_COLUMNS = 40,
    TEXT_CELL_WIDTH = 6,
    TEXT_LEFT = 6,
    TILE_COLUMNS = 32
};

/* Worked out from the data sheet's Y, R-Y and B-Y levels. */
const uint8_t tms9918_palette[TMS9918_COLOURS][3] = {
    {0, 0, 0},     {0, 0, 0},       {33, 200, 66},   {94, 220, 120},
    {84, 85, 237}, {125, 118, 252}, {212, 82, 77},   {66, 235, 245},
    {252, 85, 84}, {255, 121, 120}, {212, 193, 84},  {230, 206, 128},
    {33, 176, 59}, {201, 91, 186},  {204, 204, 204}, {255, 255, 255},
};

/* Sprites */

/* The part of one sprite that lies on one line. */
struct strip {
    int left;      /* screen column of the top bit */
    uint32_t bits; /* already magnified */
    uint8_t colour;
};

struct sprite_line {
    struct strip strips[SPRITES_PER_LINE]; /* front to back */
    int count;
    int fifth; /* the first sprite that did not fit, or 0 */
};

static bool sprites_shown(const struct tms9918 *vdp)
{
    return (vdp->registers[1] & (R1_DISPLAY | R1_M1)) == R1_DISPLAY;
}

static int attribute_table(const struct tms9918 *vdp)
{
    return (vdp->registers[5] & 0x7F) * SPRITES * ATTRIBUTE_BYTES;
}

static int sprite_pattern_table(const struct tms9918 *vdp)
{
    return (vdp->registers[6] & 7) * SPRITE_PATTERN_TABLE_SIZE;
}

static bool affects_sprites(const struct tms9918 *vdp, int address)
{
    return (unsigned)(address - attribute_table(vdp)) < SPRITES * ATTRIBUTE_BYTES ||
           (unsigned)(address - sprite_pattern_table(vdp)) < SPRITE_PATTERN_TABLE_SIZE;
}

static uint32_t magnify(uint32_t bits)
{
    uint32_t doubled = 0;

    for (int i = 0; i < 16; i++)
        if (bits & (0x80000000U >> i))
            doubled |= 0xC0000000U >> (2 * i);
    return doubled;
}

static struct strip sprite_strip(const struct tms9918 *vdp, const uint8_t *attributes, int row)
{
    bool large = vdp->registers[1] & R1_LARGE_SPRITES;
    int name = large ? attributes[2] & 0xFC : attributes[2];
    const uint8_t *pattern = &vdp->vram[sprite_pattern_table(vdp) + name * 8 + row];
    uint32_t bits = (uint32_t)pattern[0] << 24 | (large ? (uint32_t)pattern[16] << 16 : 0);

    return (struct strip){
        .left = attributes[1] - (attributes[3] & SPRITE_EARLY_CLOCK ? 32 : 0),
        .bits = vdp->registers[1] & R1_MAGNIFY ? magnify(bits) : bits,
        .colour = attributes[3] & 0x0F,
    };
}

static struct sprite_line find_sprites(const struct tms9918 *vdp, int y)
{
    const uint8_t *attributes = &vdp->vram[attribute_table(vdp)];
    int size = vdp->registers[1] & R1_LARGE_SPRITES ? 16 : 8;
    struct sprite_line line = {.count = 0};

    for (int n = 0; n < SPRITES && attributes[0] != SPRITE_TERMINATOR;
         n++, attributes += ATTRIBUTE_BYTES) {
        /* Position 0xFF is the top line, and the values just below it slide off the top. */
        int row = (uint8_t)(y - 1 - attributes[0]) >> (vdp->registers[1] & R1_MAGNIFY);
        if (row >= size)
            continue;
        if (line.count == SPRITES_PER_LINE) {
            line.fifth = n;
            break;
        }
        line.strips[line.count++] = sprite_strip(vdp, attributes, row);
    }
    return line;
}

/* Colour plays no part, and nor do the sides of the screen. */
static bool strips_overlap(const struct strip *a, const struct strip *b)
{
    int distance = b->left - a->left;

    if (distance <= -32 || distance >= 32)
        return false;
    return distance >= 0 ? a->bits & (b->bits >> distance) : b->bits & (a->bits >> -distance);
}

/* The number of the sprite that ends the list, or of the last one. */
static uint8_t last_sprite(const struct tms9918 *vdp)
{
    const uint8_t *attributes = &vdp->vram[attribute_table(vdp)];
    uint8_t n = 0;

    while (n < SPRITES - 1 && attributes[n * ATTRIBUTE_BYTES] != SPRITE_TERMINATOR)
        n++;
    return n;
}

/* The status bits that the lines from `first` up to `end` would set, if all were clear. */
static uint8_t sprite_flags(const struct tms9918 *vdp, int first, int end)
{
    uint8_t flags = 0;

    for (int y = first; y < end; y++) {
        struct sprite_line line = find_sprites(vdp, y);
        if (line.fifth && !(flags & TMS9918_STATUS_FIFTH_SPRITE))
            flags |= (uint8_t)(TMS9918_STATUS_FIFTH_SPRITE | line.fifth);
        for (int a = 1; a < line.count; a++)
            for (int b = 0; b < a; b++)
                if (strips_overlap(&line.strips[a], &line.strips[b]))
                    flags |= TMS9918_STATUS_COLLISION;
    }
    return flags;
}

/* The same, remembering a whole frame's, since most frames leave the sprites alone. */
static uint8_t untested_flags(struct tms9918 *vdp)
{
    if (vdp->lines_begun - vdp->lines_tested < TMS9918_HEIGHT)
        return sprite_flags(vdp, vdp->lines_tested, vdp->lines_begun);
    if (!vdp->frame_flags_known)
        vdp->frame_flags = sprite_flags(vdp, 0, TMS9918_HEIGHT);
    vdp->frame_flags_known = true;
    return vdp->frame_flags;
}

/* Brings the status up to the beam. */
static void test_sprites(struct tms9918 *vdp)
{
    if (vdp->lines_tested < vdp->lines_begun && sprites_shown(vdp)) {
        uint8_t flags = untested_flags(vdp);
        vdp->status |= flags & TMS9918_STATUS_COLLISION;
        /* A fifth sprite stays until it is read, and is recorded only while F is clear. */
        if (!(vdp->status & TMS9918_STATUS_FIFTH_SPRITE)) {
            bool fifth =
                (flags & TMS9918_STATUS_FIFTH_SPRITE) && !(vdp->status & TMS9918_STATUS_FRAME);
            vdp->status &= (uint8_t)~TMS9918_STATUS_SPRITE_NUMBER;
            vdp->status |= fifth ? flags : last_sprite(vdp);
        }
    }
    vdp->lines_tested = vdp->lines_begun;
}

static void before_sprites_change(struct tms9918 *vdp)
{
    test_sprites(vdp);
    vdp->frame_flags_known = false;
}

static void draw_sprites(const struct tms9918 *vdp, int y, uint8_t *pixels)
{
    struct sprite_line line = find_sprites(vdp, y);

    for (int n = line.count - 1; n >= 0; n--) {
        const struct strip *strip = &line.strips[n];
        int x = strip->left;
        for (uint32_t bits = strip->bits; bits && strip->colour; bits <<= 1, x++)
            if ((bits & 0x80000000U) && x >= 0 && x < TMS9918_WIDTH)
                pixels[x] = strip->colour;
    }
}

/* The pattern plane */

/* Draws the top `width` bits of a pattern byte; `colours` is foreground * 16 + background. */
static void draw_cell(uint8_t *pixels, int width, uint8_t pattern, uint8_t colours)
{
    for (int x = 0; x < width; x++) {
        uint8_t colour = pattern & (0x80 >> x) ? colours >> 4 : colours & 0x0F;
        if (colour)
            pixels[x] = colour;
    }
}

/* Graphics II gives each third of the screen its own 256 patterns and colours. */
static int third_offset(int y, int name, int row)
{
    return y / 64 * 0x800 + name * 8 + row;
}

/* In Graphics II the low bits of registers 3 and 4 mask the address instead of placing a table. */
static uint8_t pattern_byte(const struct tms9918 *vdp, int y, int name, int row)
{
    int base = (vdp->registers[4] & 7) * 0x800;

    if (vdp->registers[0] & R0_M3)
        return vdp->vram[(base | 0x7FF) & (0x2000 | third_offset(y, name, row))];
    return vdp->vram[base + name * 8 + row];
}

static uint8_t colour_byte(const struct tms9918 *vdp, int y, int name)
{
    int base = vdp->registers[3] * 0x40;

    if (vdp->registers[0] & R0_M3)
        return vdp->vram[(base | 0x3F) & (0x2000 | third_offset(y, name, y % 8))];
    return vdp->vram[base + name / 8];
}

static const uint8_t *name_row(const struct tms9918 *vdp, int y, int columns)
{
    return &vdp->vram[(vdp->registers[2] & 0x0F) * 0x400 + y / 8 * columns];
}

static void draw_text(const struct tms9918 *vdp, int y, uint8_t *pixels)
{
    const uint8_t *names = name_row(vdp, y, TEXT_COLUMNS);

    for (int column = 0; column < TEXT_COLUMNS; column++)
        draw_cell(&pixels[TEXT_LEFT + column * TEXT_CELL_WIDTH], TEXT_CELL_WIDTH,
                  pattern_byte(vdp, y, names[column], y % 8), vdp->registers[7]);
}

/* M1 with M2 is no mode of the data sheet's. It shows 40 bars, whatever VRAM holds. */
static void draw_bars(const struct tms9918 *vdp, uint8_t *pixels)
{
    for (int column = 0; column < TEXT_COLUMNS; column++)
        draw_cell(&pixels[TEXT_LEFT + column * TEXT_CELL_WIDTH], TEXT_CELL_WIDTH, 0xF0,
                  vdp->registers[7]);
}

static void draw_graphics(const struct tms9918 *vdp, int y, uint8_t *pixels)
{
    const uint8_t *names = name_row(vdp, y, TILE_COLUMNS);
    /* In Graphics II, the bits of register 3 that mask the colour's address mask the name too. */
    int name_mask = vdp->registers[0] & R0_M3 ? vdp->registers[3] << 3 | 7 : 0xFF;

    for (int column = 0; column < TILE_COLUMNS; column++)
        draw_cell(&pixels[column * 8], 8, pattern_byte(vdp, y, names[column] & name_mask, y % 8),
                  colour_byte(vdp, y, names[column]));
}

/* A pattern byte is the colours of two 4x4 blocks, and a pattern spans four rows of names. */
static void draw_multicolour(const struct tms9918 *vdp, int y, uint8_t *pixels)
{
    const uint8_t *names = name_row(vdp, y, TILE_COLUMNS);

    for (int column = 0; column < TILE_COLUMNS; column++)
        draw_cell(&pixels[column * 8], 8, 0xF0, pattern_byte(vdp, y, names[column], y / 4 % 8));
}

static void draw_line(const struct tms9918 *vdp, int y, struct tms9918_picture *picture)
{
    uint8_t *pixels = picture->pixels[y];
    int mode = vdp->registers[1] & (R1_M1 | R1_M2);

    picture->backdrop = vdp->registers[7] & 0x0F;
    memset(pixels, picture->backdrop, TMS9918_WIDTH);
    if (!(vdp->registers[1] & R1_DISPLAY))
        return;
    if (mode == (R1_M1 | R1_M2))
        draw_bars(vdp, pixels);
    else if (mode == R1_M1)
        draw_text(vdp, y, pixels);
    else if (mode == R1_M2)
        draw_multicolour(vdp, y, pixels);
    else
        draw_graphics(vdp, y, pixels);
    if (sprites_shown(vdp))
        draw_sprites(vdp, y, pixels);
}

void tms9918_render(const struct tms9918 *vdp, struct tms9918_picture *picture)
{
    for (int y = 0; y < TMS9918_HEIGHT; y++)
        draw_line(vdp, y, picture);
}

/* Time */

void tms9918_move_beam(struct tms9918 *vdp, unsigned lines, struct tms9918_picture *picture)
{
    int end = lines < TMS9918_HEIGHT ? (int)lines : TMS9918_HEIGHT;

    for (int y = vdp->lines_begun; picture && y < end; y++)
        draw_line(vdp, y, picture);
    if (end > vdp->lines_begun)
        vdp->lines_begun = (uint8_t)end;
}

void tms9918_end_frame(struct tms9918 *vdp, struct tms9918_picture *picture)
{
    tms9918_move_beam(vdp, TMS9918_HEIGHT, picture);
    test_sprites(vdp);
    vdp->status |= TMS9918_STATUS_FRAME;
    vdp->lines_begun = vdp->lines_tested = 0;
}

/* Every access takes 2 us. While the chip draws, it also waits for a turn at VRAM. */
unsigned tms9918_access_ns(const struct tms9918 *vdp)
{
    if (vdp->lines_begun == 0 || !(vdp->registers[1] & R1_DISPLAY))
        return 2000;
    if (vdp->registers[1] & R1_M1)
        return 3100;
    return vdp->registers[1] & R1_M2 ? 3500 : 8000;
}

/* The CPU's side */

void tms9918_reset(struct tms9918 *vdp)
{
    memset(vdp, 0, sizeof *vdp);
}

static uint8_t *next_cell(struct tms9918 *vdp)
{
    uint8_t *cell = &vdp->vram[vdp->address];

    vdp->address = (uint16_t)((vdp->address + 1) % TMS9918_VRAM_SIZE);
    vdp->have_first_byte = false;
    return cell;
}

uint8_t tms9918_read_data(struct tms9918 *vdp)
{
    uint8_t value = vdp->read_ahead;

    vdp->read_ahead = *next_cell(vdp);
    return value;
}

void tms9918_write_data(struct tms9918 *vdp, uint8_t value)
{
    if (value != vdp->vram[vdp->address] && affects_sprites(vdp, vdp->address))
        before_sprites_change(vdp);
    *next_cell(vdp) = value;
    vdp->read_ahead = value;
}

uint8_t tms9918_read_status(struct tms9918 *vdp)
{
    test_sprites(vdp);
    uint8_t status = vdp->status;
    vdp->status &= TMS9918_STATUS_SPRITE_NUMBER;
    vdp->have_first_byte = false;
    return status;
}

bool tms9918_starts_read(const struct tms9918 *vdp, uint8_t value)
{
    return vdp->have_first_byte && !(value & (CONTROL_REGISTER | CONTROL_WRITE));
}

void tms9918_write_control(struct tms9918 *vdp, uint8_t value)
{
    /* Both bytes pass through the address register, so setting a register loses the address. */
    vdp->have_first_byte = !vdp->have_first_byte;
    if (vdp->have_first_byte) {
        vdp->address = (uint16_t)((vdp->address & 0x3F00) | value);
        return;
    }
    uint8_t first = (uint8_t)vdp->address;
    vdp->address = (uint16_t)((value & 0x3F) << 8 | first);
    if (value & CONTROL_REGISTER) {
        before_sprites_change(vdp);
        vdp->registers[value % TMS9918_REGISTERS] = first;
    } else if (!(value & CONTROL_WRITE)) {
        vdp->read_ahead = *next_cell(vdp);
    }
}

bool tms9918_interrupt(const struct tms9918 *vdp)
{
    return (vdp->status & TMS9918_STATUS_FRAME) && (vdp->registers[1] & R1_INTERRUPT);
}
