/* The VDP, driven through its ports. Expected values are worked out from the data sheet. */
#include "emu/chips/tms9918.h"

#include <stdlib.h>
#include <string.h>

#include "tests/harness/unit.h"

enum {
    ON = 0xC0,
    INTERRUPT = 0x20,
    TEXT = 0x10,
    MULTICOLOUR = 0x08,
    LARGE = 2,
    MAGNIFIED = 1
};
enum {
    FRAME = 0x80,
    FIFTH = 0x40,
    COLLISION = 0x20,
    EARLY = 0x80,
    TOP = 0xFF,
    END = 0xD0
};
enum {
    ATTRIBUTES = 0x3B00,
    SPRITE_PATTERNS = 0x1800,
    SOLID = 4
};

static struct tms9918 vdp;

static void control(int first, int second)
{
    tms9918_write_control(&vdp, (uint8_t)first);
    tms9918_write_control(&vdp, (uint8_t)second);
}

static void set_register(int number, int value)
{
    control(value, 0x80 | number);
}

static void start(const uint8_t registers[8])
{
    tms9918_reset(&vdp);
    for (int i = 0; i < 8; i++)
        set_register(i, registers[i]);
}

static void fill(int address, int value, int count)
{
    control(address, 0x40 | address >> 8);
    while (count--)
        tms9918_write_data(&vdp, (uint8_t)value);
}

static void poke(int address, int value)
{
    fill(address, value, 1);
}

/* Demands a run of pixels, given as one hex digit each. */
#define PIXELS(x, y, expected) check_pixels(x, y, expected, __LINE__)
static void check_pixels(int x, int y, const char *expected, unsigned line)
{
    struct tms9918_picture picture;
    char got[TMS9918_WIDTH + 1] = "";

    tms9918_render(&vdp, &picture);
    for (int i = 0; expected[i]; i++)
        got[i] = "0123456789ABCDEF"[picture.pixels[y][x + i]];
    unit_check(strcmp(got, expected) == 0, __FILE__, line, "%s, not %s", got, expected);
}

static uint8_t frame_status(void)
{
    tms9918_end_frame(&vdp, NULL);
    return tms9918_read_status(&vdp);
}

static void vram_reads_ahead_and_wraps(void)
{
    tms9918_reset(&vdp);
    poke(0x3FFF, 0x11);
    tms9918_write_data(&vdp, 0x22);
    control(0xFF, 0x3F);
    CU_ASSERT_EQUAL(tms9918_read_data(&vdp), 0x11);
    CU_ASSERT_EQUAL(tms9918_read_data(&vdp), 0x22);
    CU_ASSERT_EQUAL(vdp.vram[0], 0x22);
}

static void status_read_forgets_half_a_command(void)
{
    tms9918_reset(&vdp);
    tms9918_write_control(&vdp, 0x55);
    tms9918_read_status(&vdp);
    poke(0x1234, 0x77);
    CU_ASSERT_EQUAL(vdp.vram[0x1234], 0x77);
}

static void interrupt_follows_flag_and_enable(void)
{
    tms9918_reset(&vdp);
    tms9918_end_frame(&vdp, NULL);
    CU_ASSERT_FALSE(tms9918_interrupt(&vdp));
    set_register(1, INTERRUPT);
    CU_ASSERT_TRUE(tms9918_interrupt(&vdp));
    CU_ASSERT_EQUAL(tms9918_read_status(&vdp), FRAME);
    CU_ASSERT_FALSE(tms9918_interrupt(&vdp));
    CU_ASSERT_EQUAL(tms9918_read_status(&vdp), 0);
}

static void palette_matches_the_signal_levels(void)
{
    /* Y, R-Y and B-Y in hundredths, where 47 is no difference. */
    static const int levels[16][3] = {
        {0, 47, 47},  {0, 47, 47},  {53, 7, 20},  {67, 17, 27},  {40, 40, 100}, {53, 43, 93},
        {47, 83, 30}, {73, 0, 70},  {53, 93, 27}, {67, 93, 27},  {73, 57, 7},   {80, 57, 17},
        {47, 13, 23}, {53, 73, 67}, {80, 47, 47}, {100, 47, 47},
    };

    for (int i = 0; i < 16; i++) {
        double red = levels[i][0] + levels[i][1] - 47;
        double blue = levels[i][0] + levels[i][2] - 47;
        double rgb[3] = {red, (levels[i][0] - 0.3 * red - 0.11 * blue) / 0.59, blue};
        for (int c = 0; c < 3; c++) {
            int wanted = rgb[c] > 100 ? 255 : (int)(rgb[c] * 2.55 + 0.5);
            CHECK(abs(wanted - tms9918_palette[i][c]) <= 1, "colour %d wants %d", i, wanted);
        }
    }
}

static void text_mode(void)
{
    start((uint8_t[]){0, ON | TEXT, 0x02, 0, 0x03, 0, 0, 0xF5});
    poke(0x1800 + 'A' * 8 + 7, 0xA7);
    poke(0x0800, 'A');
    poke(0x0800 + 23 * 40 + 39, 'A');
    PIXELS(0, 7, "555555F5F55F5555");
    PIXELS(0, 6, "5555555555555555");
    PIXELS(238, 191, "55F5F55F5555555555");
}

static void graphics1_colours_go_by_eights(void)
{
    start((uint8_t[]){0, ON, 0x05, 0x80, 0x01, 0x20, 0, 0x04});
    fill(0x0800 + 15 * 8, 0xC3, 16);
    poke(0x2001, 0x9A);
    poke(0x2002, 0x30);
    poke(0x1400 + 23 * 32 + 30, 15);
    poke(0x1400 + 23 * 32 + 31, 16);
    PIXELS(238, 184, "4499AAAA9933444433");
    set_register(1, ON & ~0x40);
    PIXELS(238, 184, "444444444444444444");
}

static void graphics2_has_thirds_and_a_colour_a_row(void)
{
    start((uint8_t[]){2, ON, 0x0E, 0xFF, 0x03, 0x76, 0x03, 0x01});
    for (int third = 0; third < 3; third++) {
        poke(0x3800 + third * 256, 9);
        fill(third * 0x800 + 9 * 8, 0xC0 >> (2 * third), 8);
        poke(0x2000 + third * 0x800 + 9 * 8, 0x2E + 0x10 * third);
        poke(0x2000 + third * 0x800 + 9 * 8 + 1, 0x70);
    }
    PIXELS(0, 0, "22EEEEEE");
    PIXELS(0, 1, "77111111");
    PIXELS(0, 64, "EE33EEEE");
    PIXELS(0, 128, "EEEE44EE");

    set_register(4, 0x00); /* every third shares the first's patterns */
    PIXELS(0, 128, "44EEEEEE");
    set_register(3, 0x9F); /* and its colours */
    PIXELS(0, 128, "22EEEEEE");
    set_register(3, 0x7F); /* the tables change places */
    set_register(4, 0x07);
    PIXELS(0, 0, "11C1CCC1");
}

static void multicolour_picks_bytes_by_row(void)
{
    start((uint8_t[]){0, ON | MULTICOLOUR, 0x05, 0, 0x01, 0x20, 0, 0x04});
    for (int i = 0; i < 8; i++)
        poke(0x0800 + 3 * 8 + i, (8 + i) << 4 | i);
    fill(0x1400, 3, 768);
    PIXELS(0, 3, "888844448888");
    PIXELS(0, 4, "999911119999");
    PIXELS(0, 8, "AAAA2222AAAA");
    PIXELS(0, 31, "FFFF7777FFFF");
    PIXELS(248, 32, "88884444");
}

/* A black screen. Sprite pattern SOLID is all ones, in either size. */
static void start_sprites(int options)
{
    start((uint8_t[]){0, (uint8_t)(ON | options), 0x0E, 0x80, 0, 0x76, 0x03, 0x01});
    fill(SPRITE_PATTERNS + SOLID * 8, 0xFF, 32);
    fill(ATTRIBUTES, END, 128);
}

static void sprite(int number, int y, int x, int name, int colour)
{
    poke(ATTRIBUTES + 4 * number, y);
    tms9918_write_data(&vdp, (uint8_t)x);
    tms9918_write_data(&vdp, (uint8_t)name);
    tms9918_write_data(&vdp, (uint8_t)colour);
}

static void small_sprites(void)
{
    start_sprites(0);
    poke(SPRITE_PATTERNS + 9 * 8, 0xA1);
    poke(SPRITE_PATTERNS + 9 * 8 + 7, 0xFF);
    sprite(0, 9, 20, 9, 7);
    PIXELS(19, 9, "1111111111");
    PIXELS(19, 10, "1717111171");
    PIXELS(19, 17, "1777777771");
    PIXELS(19, 18, "1111111111");
    set_register(1, ON | MAGNIFIED);
    PIXELS(19, 11, "177117711111111771");
    PIXELS(19, 12, "111111111111111111");
    PIXELS(19, 25, "177777777777777771");
    PIXELS(19, 26, "111111111111111111");
}

static void large_sprites(void)
{
    start_sprites(LARGE);
    for (int quarter = 0; quarter < 4; quarter++)
        poke(SPRITE_PATTERNS + (8 + quarter) * 8, 0x80 >> quarter);
    sprite(0, TOP, 0, 11, 9); /* the name's low two bits are ignored */
    PIXELS(0, 0, "9111111111911111");
    PIXELS(0, 8, "1911111111191111");
    set_register(1, ON | LARGE | MAGNIFIED);
    PIXELS(0, 17, "11991111111111111111119911111111");
    sprite(0, TOP, 0, SOLID, 9);
    PIXELS(30, 31, "9911");
    PIXELS(30, 32, "1111");
}

static void sprites_slide_off_every_edge(void)
{
    start_sprites(0);
    sprite(0, 0xFC, 252, SOLID, 2);
    sprite(1, 189, 27, SOLID, EARLY | 3);
    PIXELS(250, 4, "112222");
    PIXELS(250, 5, "111111");
    PIXELS(0, 1, "1111");
    PIXELS(0, 191, "33311");
    PIXELS(250, 190, "111111");
}

static void low_numbers_are_in_front(void)
{
    start_sprites(0);
    sprite(0, TOP, 2, SOLID, 0); /* transparent: hides nothing */
    sprite(1, TOP, 0, SOLID, 2);
    sprite(2, TOP, 4, SOLID, 3);
    sprite(4, TOP, 8, SOLID, 4); /* behind the terminator */
    PIXELS(0, 0, "2222222233331111");
}

static void four_sprites_a_line(void)
{
    start_sprites(0);
    for (int n = 0; n < 4; n++)
        sprite(n, TOP, 100 + 10 * n, 0, 0); /* blank, but they count */
    CU_ASSERT_EQUAL(frame_status(), FRAME | 4);
    sprite(4, 100, 0, SOLID, 2);
    sprite(5, 3, 0, SOLID, 3);
    sprite(6, 3, 20, SOLID, 3);
    PIXELS(0, 7, "11");
    PIXELS(0, 8, "33");
    CU_ASSERT_EQUAL(frame_status(), FRAME | FIFTH | 5);
    CU_ASSERT_EQUAL(tms9918_read_status(&vdp) & FIFTH, 0);
    CU_ASSERT_EQUAL(frame_status(), FRAME | FIFTH | 5);
}

static void fifth_sprite_waits_for_a_clear_frame_flag(void)
{
    start_sprites(0);
    tms9918_end_frame(&vdp, NULL);
    for (int n = 0; n < 5; n++)
        sprite(n, TOP, 10 * n, SOLID, 2);
    CU_ASSERT_EQUAL(frame_status(), FRAME | 5);
    CU_ASSERT_EQUAL(frame_status(), FRAME | FIFTH | 4);
}

static void collisions_go_by_pixel(void)
{
    start_sprites(0);
    fill(SPRITE_PATTERNS + 8, 0xAA, 8);
    sprite(0, 50, 50, 1, 2);
    sprite(1, 50, 51, 1, 3);
    CU_ASSERT_EQUAL(frame_status(), FRAME | 2);
    sprite(1, 57, 44, 1, 0); /* one pixel, and transparent */
    CU_ASSERT_EQUAL(frame_status(), FRAME | COLLISION | 2);
    CU_ASSERT_EQUAL(tms9918_read_status(&vdp), 2);
    sprite(1, 58, 44, 1, 3);
    CU_ASSERT_EQUAL(frame_status(), FRAME | 2);
    set_register(1, ON | MAGNIFIED);
    sprite(1, 58, 46, 1, 3);
    CU_ASSERT_EQUAL(frame_status(), FRAME | COLLISION | 2);
    sprite(0, 50, 0, SOLID, EARLY); /* both off the side */
    sprite(1, 50, 1, SOLID, EARLY);
    CU_ASSERT_EQUAL(frame_status(), FRAME | COLLISION | 2);
}

static void a_fifth_sprite_hits_nothing(void)
{
    start_sprites(0);
    for (int n = 0; n < 5; n++)
        sprite(n, TOP, 10 * (n % 4), SOLID, 2);
    CU_ASSERT_EQUAL(frame_status(), FRAME | FIFTH | 4);
}

static void text_and_blank_screens_have_no_sprites(void)
{
    start_sprites(0);
    sprite(0, TOP, 8, SOLID, 2);
    sprite(1, TOP, 8, SOLID, 2);
    CU_ASSERT_EQUAL(frame_status(), FRAME | COLLISION | 2);
    set_register(1, ON | TEXT);
    PIXELS(8, 0, "1111");
    CU_ASSERT_EQUAL(frame_status(), FRAME | 2);
    set_register(1, 0);
    CU_ASSERT_EQUAL(frame_status(), FRAME | 2);
}

/* Beside a chip that is made to work on every line, by reading its status and putting that back. */
static void putting_work_off_changes_nothing(void)
{
    static struct tms9918 eager;
    uint64_t seed = 21;
    unsigned seen = 0;

    start_sprites(0);
    for (int n = 0; n < 8; n++)
        sprite(n, 20 * n, 0, SOLID, 2);
    eager = vdp;
    for (int frame = 0; frame < 2000; frame++) {
        for (unsigned line = 0; line <= TMS9918_HEIGHT; line++) {
            tms9918_move_beam(&eager, line, NULL);
            eager.status = tms9918_read_status(&eager);
            uint32_t choice = unit_random(&seed);
            if (choice % 101 > 1)
                continue;
            tms9918_move_beam(&vdp, line, NULL);
            if (choice % 101 == 0) {
                uint8_t status = tms9918_read_status(&vdp);
                REQUIRE(status == tms9918_read_status(&eager));
                seen |= status;
                continue;
            }
            int address = ATTRIBUTES + (int)(choice >> 8 & 7) * 4;
            uint8_t y = (uint8_t)(choice >> 16 & 7 ? (choice >> 20) % 3 * 60 : END);
            poke(address, y);
            eager.vram[address] = y;
        }
        tms9918_end_frame(&vdp, NULL);
        tms9918_end_frame(&eager, NULL);
    }
    CU_ASSERT_EQUAL(seen & (FRAME | FIFTH | COLLISION), FRAME | FIFTH | COLLISION);
}

static void any_contents_give_a_valid_picture(void)
{
    struct tms9918_picture picture;
    uint64_t seed = 9918;

    tms9918_reset(&vdp);
    for (int i = 0; i < TMS9918_VRAM_SIZE; i++)
        tms9918_write_data(&vdp, (uint8_t)unit_random(&seed));
    for (int round = 0; round < 300; round++) {
        for (int i = 0; i < 8; i++)
            set_register(i, round ? (int)(unit_random(&seed) & 0xFF) : 0xEF);
        tms9918_end_frame(&vdp, NULL);
        tms9918_render(&vdp, &picture);
        int all = picture.backdrop;
        for (int y = 0; y < TMS9918_HEIGHT; y++)
            for (int x = 0; x < TMS9918_WIDTH; x++)
                all |= picture.pixels[y][x];
        CHECK(all < TMS9918_COLOURS, "round %d", round);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(vram_reads_ahead_and_wraps),
        UNIT_TEST(status_read_forgets_half_a_command),
        UNIT_TEST(interrupt_follows_flag_and_enable),
        UNIT_TEST(palette_matches_the_signal_levels),
        UNIT_TEST(text_mode),
        UNIT_TEST(graphics1_colours_go_by_eights),
        UNIT_TEST(graphics2_has_thirds_and_a_colour_a_row),
        UNIT_TEST(multicolour_picks_bytes_by_row),
        UNIT_TEST(small_sprites),
        UNIT_TEST(large_sprites),
        UNIT_TEST(sprites_slide_off_every_edge),
        UNIT_TEST(low_numbers_are_in_front),
        UNIT_TEST(four_sprites_a_line),
        UNIT_TEST(fifth_sprite_waits_for_a_clear_frame_flag),
        UNIT_TEST(collisions_go_by_pixel),
        UNIT_TEST(a_fifth_sprite_hits_nothing),
        UNIT_TEST(text_and_blank_screens_have_no_sprites),
        UNIT_TEST(putting_work_off_changes_nothing),
        UNIT_TEST(any_contents_give_a_valid_picture),
    };

    return unit_run(tests, COUNT_OF(tests));
}
