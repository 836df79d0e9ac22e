/* The text display, and what a terminal makes of its output. */
#include "emu/chips/text_display.h"

#include <string.h>

#include "tests/harness/unit.h"

enum {
    LINES = 20000
};

/* Just enough of a terminal, with endless lines. Inverse characters get bit 7. */
struct terminal {
    uint8_t lines[LINES][TEXT_COLUMNS];
    int row, column, last_row;
    int number; /* of the escape sequence being read, or -1 */
    bool inverse;
    char stream[256]; /* the first bytes received */
};

static struct terminal terminal;
static struct text_display display;

static void run_sequence(uint8_t letter)
{
    int number = terminal.number;

    terminal.number = -1;
    if (letter == 'A' || letter == 'B')
        terminal.row += letter == 'A' ? -number : number;
    else if (letter == 'J')
        memset(terminal.lines[terminal.row], 0,
               (size_t)(terminal.last_row - terminal.row + 1) * TEXT_COLUMNS);
    else if (number == 0 || number == 7)
        terminal.inverse = number == 7;
    REQUIRE(terminal.row >= 0 && terminal.row <= terminal.last_row);
}

static void put(void *context, uint8_t byte)
{
    size_t length = strlen(terminal.stream);

    (void)context;
    if (length + 1 < sizeof terminal.stream)
        terminal.stream[length] = (char)byte;
    if (byte == '\033') {
        terminal.number = 0;
    } else if (terminal.number >= 0 && byte >= '0' && byte <= '9') {
        terminal.number = terminal.number * 10 + byte - '0';
    } else if (terminal.number >= 0) {
        if (byte != '[')
            run_sequence(byte);
    } else if (byte == '\r') {
        terminal.column = 0;
    } else if (byte == '\n') {
        terminal.last_row += ++terminal.row > terminal.last_row;
        REQUIRE(terminal.row < LINES);
    } else {
        REQUIRE(byte >= ' ' && byte <= '~' && terminal.column < TEXT_COLUMNS);
        terminal.lines[terminal.row][terminal.column++] = byte | (terminal.inverse ? 0x80 : 0);
    }
}

static const struct text_sink sink = {NULL, put};

static void start(void)
{
    memset(&terminal, 0, sizeof terminal);
    terminal.number = -1;
    memset(&display, 0, sizeof display);
    text_display_reset(&display, &sink);
}

static void command(unsigned value)
{
    text_display_command(&display, &sink, (uint8_t)value);
}

static uint8_t ask(unsigned question)
{
    command(question);
    return text_display_reply(&display);
}

static void move(unsigned row, unsigned column)
{
    command(0x48);
    command(row);
    command(0x38);
    command(column);
}

static void print(const char *text)
{
    while (*text)
        text_display_write(&display, &sink, (uint8_t)*text++);
}

/* Demands what the terminal has been sent since the last time. */
#define SENDS(expected) check_stream(expected, __LINE__)
static void check_stream(const char *expected, unsigned line)
{
    text_display_refresh(&display, &sink);
    unit_check(strcmp(terminal.stream, expected) == 0, __FILE__, line, "got %s", terminal.stream);
    memset(terminal.stream, 0, sizeof terminal.stream);
}

static void plain_text_needs_no_escapes(void)
{
    start();
    print("one\n\ntw");
    SENDS("one\r\n\r\ntw");
    print("o\t\x1B\r");
    SENDS("o??\r\n");
}

static void only_changed_rows_are_sent(void)
{
    start();
    print("one\ntwo\nthree");
    SENDS("one\r\ntwo\r\nthree");
    move(1, 0);
    print("two");
    SENDS("");
    command(0x28 | 1);
    print("\xA1");
    SENDS("\r\n\033[2Atwo\033[0m\033[31m\033[7m!\033[0m");
    CU_ASSERT_EQUAL(ask(0x20), 1);
}

static void text_is_sent_before_it_is_cleared(void)
{
    start();
    print("gone");
    command(0x10);
    SENDS("gone\r\n\033[1A\033[0J");
}

static void screens_keep_their_own_text_and_cursor(void)
{
    start();
    print("a");
    command(0x62);
    print("hidden");
    command(0x58 | 2); /* on the TV */
    SENDS("a");
    CU_ASSERT_EQUAL(ask(0x30), 6);
    command(0x50 | 2);
    SENDS("\r\n\033[1A\033[0Jhidden");
    command(0x60);
    CU_ASSERT_EQUAL(ask(0x30), 1);
}

static void each_mode_wraps_and_scrolls_at_its_size(void)
{
    static const uint8_t sizes[3][2] = {{32, 15}, {80, 40}, {128, 64}};

    start();
    CU_ASSERT_EQUAL(ask(0x70), 1);
    CU_ASSERT_EQUAL(ask(0x80), 2);
    for (unsigned mode = 0; mode < 3; mode++) {
        command(0x78 | mode);
        move(255, 255);
        CU_ASSERT_EQUAL(ask(0x30), sizes[mode][0] - 1);
        print("x");
        CU_ASSERT_EQUAL(ask(0x30), 0);
        CU_ASSERT_EQUAL(ask(0x40), sizes[mode][1] - 1);
        move(sizes[mode][1] - 2U, 255);
        CU_ASSERT_EQUAL(text_display_read(&display), 'x');
    }
}

static void act_at_random(uint64_t *seed)
{
    uint32_t choice = unit_random(seed) % 1000;
    uint32_t value = unit_random(seed);

    if (choice < 3)
        command(value % 0x90);
    else if (choice < 30)
        move(value % 70, value / 70 % 130);
    else if (choice < 130)
        print("\n");
    else
        print((char[]){(char)(('!' + value % 94) | (value / 94 % 8 ? 0 : 0x80)), 0});
}

/* Every row with text in it must be on the terminal, the right distance from the cursor. */
static bool terminal_matches(void)
{
    const struct text_page *page = &display.screens[display.visible].page;

    for (int row = 0; row < TEXT_ROWS; row++) {
        int line = terminal.row + row - display.mirror.row;
        for (int column = 0; column < TEXT_COLUMNS; column++) {
            uint8_t shown = line >= 0 && display.mirror.rows ? terminal.lines[line][column] : 0;
            uint8_t wanted = page->cells[row][column].character;
            if ((shown == ' ' ? 0 : shown) != wanted)
                return false;
        }
    }
    return true;
}

static void the_terminal_follows_any_drawing(void)
{
    uint64_t seed = 2010;

    start();
    for (int round = 0; round < 1500; round++) {
        for (uint32_t i = unit_random(&seed) % 60; i > 0; i--)
            act_at_random(&seed);
        text_display_refresh(&display, &sink);
        if (!CHECK(terminal_matches(), "round %d", round))
            return;
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(plain_text_needs_no_escapes),
        UNIT_TEST(only_changed_rows_are_sent),
        UNIT_TEST(text_is_sent_before_it_is_cleared),
        UNIT_TEST(screens_keep_their_own_text_and_cursor),
        UNIT_TEST(each_mode_wraps_and_scrolls_at_its_size),
        UNIT_TEST(the_terminal_follows_any_drawing),
    };

    return unit_run(tests, COUNT_OF(tests));
}
