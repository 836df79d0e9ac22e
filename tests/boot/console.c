/* What reaches a terminal from a guest, and what is kept for scripts to match. */
#include "tools/guest/console.h"
#include "tests/harness/unit.h"
#include "tools/host/terminal.h"

#include <stdlib.h>
#include <string.h>

static void put(struct console *console, const char *bytes)
{
    for (; *bytes; bytes++)
        console_put(console, (uint8_t)*bytes);
}

static void check_shown(struct console console, const char *bytes, const char *wanted)
{
    char *shown;
    size_t size;
    console.stream = open_memstream(&shown, &size);
    put(&console, bytes);
    fclose(console.stream);
    CHECK(strcmp(shown, wanted) == 0, "'%s' was shown as '%s'", bytes, shown);
    free(shown);
    console_free(&console);
}

static void a_terminal_gets_only_harmless_sequences(void)
{
    static const char *const cases[][2] = {
        {"\033[1;31mred\033[2J\033[10;20H\r\b\a\033[?25l",
         "\033[1;31mred\033[2J\033[10;20H\r\b\a\033[?25l"},
        {"a\033[6nb\033[cc\033[21td", "abcd"}, /* each would make the terminal type */
        {"\033[?1049h\033[>4;2m\033(0", ""},
        {"\033]52;c;eA==\033\\\x9D\x0E\x05", "\\x9D"},
        {"\033[1\nx\033\ny", "\nx\ny"},
        {"\033[1111111111111111111111111111111111111m", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_shown((struct console){.terminal = true}, cases[i][0], cases[i][1]);
}

static void editing_codes_pass(void)
{
    static const char codes[] = "\033[L\033[2M\033[3@\033[P\033[4X\033[S\033[T\033[2;20r\033[5d"
                                "\033[4h\033[?7l\0337\0338\033D\033E\033M\f";
    check_shown((struct console){.terminal = true}, codes, codes);
}

static void nothing_passes_that_could_type_or_outlast_the_run(void)
{
    static const char *const codes[] = {
        "\033]0;title\a", "\033P$qm\033\\",  "\033Z",   "\033[?1000h", "\033[?1h",
        "\033[?2004h",    "\033[1;1;1;1;1T", "\033[>c", "\033[?6$p",   "\033[0 q",
        "\033[?1r",       "\033[?u",         "\033=",   "\033[5i",     "\033[3g",
        "\033%G",         "\033[?25;1000h"};
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        check_shown((struct console){.terminal = true}, codes[i], "");
}

static void a_line_feed_keeps_its_column_on_a_full_screen(void)
{
    check_shown((struct console){.terminal = true}, "a\n\033[Hb\nc\r\n", "a\n\033[Hb\033Dc\r\n");
}

static void high_bytes_are_glyphs_only_at_a_utf8_terminal(void)
{
    static const char bytes[] = "\x80\x9B\xC9\xFE\033(0lq\033(Bq";
    check_shown((struct console){.terminal = true, .filter.utf8 = true}, bytes, "Ç¢╔■┌─q");
    check_shown((struct console){.terminal = true}, bytes, "\\x80\\x9B\\xC9\\xFElqq");
    check_shown((struct console){.filter.utf8 = true}, bytes, "\\x80\\x9B\\xC9\\xFE0lqBq");
    check_shown((struct console){.raw = true}, bytes, bytes);
}

static void a_reset_clears_the_screen_and_undoes_the_modes(void)
{
    check_shown((struct console){.terminal = true}, "\033[2;5r\033c",
                "\033[2;5r" TERMINAL_USUAL_MODES TERMINAL_USUAL_TEXT "\033[H\033[2J");
}

static void a_match_may_arrive_in_pieces_after_any_amount_of_output(void)
{
    struct console console = {0};
    put(&console, "early");
    for (size_t i = 0; i < 5 * (size_t)CONSOLE_MEMORY; i++)
        console_put(&console, '.');
    put(&console, "rea\033[0m");
    CU_ASSERT_FALSE(console_find(&console, "ready\n"));
    put(&console, "dy\r\n");
    CU_ASSERT(console_find(&console, "ready\n"));
    CU_ASSERT_FALSE(console_find(&console, "ready\n"));
    CU_ASSERT(console.room <= 2 * (size_t)CONSOLE_MEMORY);
    console_free(&console);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_terminal_gets_only_harmless_sequences),
        UNIT_TEST(editing_codes_pass),
        UNIT_TEST(nothing_passes_that_could_type_or_outlast_the_run),
        UNIT_TEST(a_line_feed_keeps_its_column_on_a_full_screen),
        UNIT_TEST(high_bytes_are_glyphs_only_at_a_utf8_terminal),
        UNIT_TEST(a_reset_clears_the_screen_and_undoes_the_modes),
        UNIT_TEST(a_match_may_arrive_in_pieces_after_any_amount_of_output),
    };
    return unit_run(tests, COUNT_OF(tests));
}
