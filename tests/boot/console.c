/* What reaches a terminal from a guest, and what is kept for scripts to match. */
#include "tools/guest/console.h"
#include "tests/harness/unit.h"

#include <stdlib.h>
#include <string.h>

static void put(struct console *console, const char *bytes)
{
    for (; *bytes; bytes++)
        console_put(console, (uint8_t)*bytes);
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
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *shown;
        size_t size;
        struct console console = {.stream = open_memstream(&shown, &size), .terminal = true};
        put(&console, cases[i][0]);
        fclose(console.stream);
        CHECK(strcmp(shown, cases[i][1]) == 0, "case %zu", i);
        free(shown);
        console_free(&console);
    }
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
        UNIT_TEST(a_match_may_arrive_in_pieces_after_any_amount_of_output),
    };
    return unit_run(tests, COUNT_OF(tests));
}
