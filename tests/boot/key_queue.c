/* How the bytes from a terminal become a board's keys, and the order in which they leave. */
#include "tools/boot/key_queue.h"
#include "emu/boards/boards.h"
#include "emu/boards/dastaz80.h"
#include "tests/harness/unit.h"

#include <string.h>

static void add(struct key_queue *queue, const struct board *board, const char *bytes, bool pasted)
{
    REQUIRE(key_queue_add(queue, board, (const uint8_t *)bytes, strlen(bytes), pasted));
}

/* Empties the queue into text, with a | after each key that is not pasted. */
static const char *drain(struct key_queue *queue, bool overtake)
{
    static char text[64];
    char *next = text;
    for (const struct queued_key *key; (key = key_queue_peek(queue, overtake));) {
        bool typed = key->source != KEY_PASTED;
        for (; key; key = key_queue_remove(queue, key))
            *next++ = (char)key->code;
        if (typed)
            *next++ = '|';
    }
    *next = '\0';
    key_queue_free(queue);
    return text;
}

static void each_board_gets_its_own_codes(void)
{
    static const struct {
        const struct board *board;
        const char *bytes;
        bool pasted;
        const char *keys;
    } cases[] = {
        {&mark3_board, "\n\x7F", false, "\r|\b|"},
        {&rcbus_board, "\n\x7F", false, "\n|\x7F|"},
        {&rcbus_board, "a\r\nb\nc\r", true, "a\rb\rc\r"},
        {&z80project_board, "\x7F\033[3~", false, "\b|\033[3~|"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct key_queue queue = {0};
        add(&queue, cases[i].board, cases[i].bytes, cases[i].pasted);
        CHECK(strcmp(drain(&queue, false), cases[i].keys) == 0, "case %zu", i);
    }
}

static void control_j_after_enter_is_a_key_of_its_own(void)
{
    struct key_queue queue = {0};
    add(&queue, &rcbus_board, "\r", false);
    add(&queue, &rcbus_board, "\n", false);
    CU_ASSERT_STRING_EQUAL(drain(&queue, false), "\r|\n|");
}

static void typed_keys_keep_their_place_or_overtake(void)
{
    for (int overtake = 0; overtake < 2; overtake++) {
        struct key_queue queue = {0};
        add(&queue, &mark3_board, "ab\003c", true);
        add(&queue, &mark3_board, "\033[A", false);
        add(&queue, &mark3_board, "de", true);
        CU_ASSERT_STRING_EQUAL(drain(&queue, overtake),
                               overtake ? "\003|\033[A|abcde" : "ab\003|c\033[A|de");
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(each_board_gets_its_own_codes),
        UNIT_TEST(control_j_after_enter_is_a_key_of_its_own),
        UNIT_TEST(typed_keys_keep_their_place_or_overtake),
    };
    return unit_run(tests, COUNT_OF(tests));
}
