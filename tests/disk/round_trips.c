/* Seeded BASIC programs and Intel HEX, against models of what they should become. */
#include "tests/harness/unit.h"
#include "tools/formats/basic.h"
#include "tools/formats/ihex.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 200,
    NUMBERS = 40,
    TYPED_LINES = 60,
    LINE_ROOM = BASIC_LINE_LENGTH + 2
};

static uint32_t pick(size_t limit)
{
    static uint64_t state = 1;
    return (uint32_t)(unit_random(&state) % limit);
}

/* Keywords in either case, among the characters that change how the rest is read. */
static void make_line(const struct basic_dialect *dialect, unsigned number, char line[LINE_ROOM])
{
    static const char *const others[] = {"\"", ":", "?",     " ",   "a",   "Z",
                                         "7",  ";", "go to", "rem", "data"};
    size_t length = (size_t)snprintf(line, LINE_ROOM, "%u%s", number, pick(8) ? "x" : "");
    bool deletes = line[length - 1] != 'x';
    for (uint32_t parts = pick(40); !deletes && parts > 0; parts--) {
        const char *part = pick(2) ? dialect->keywords[pick(84)] : others[pick(COUNT_OF(others))];
        if (length + strlen(part) <= BASIC_LINE_LENGTH)
            length = (size_t)(stpcpy(line + length, part) - line);
    }
    memcpy(line + length, "\n", sizeof "\n");
}

static void tokenise(struct basic_program *program, const struct basic_dialect *dialect,
                     const char *text)
{
    REQUIRE(basic_tokenise(program, dialect, text, strlen(text)));
}

static bool are_equal(const struct basic_program *a, const struct basic_program *b)
{
    return a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

static void programs_survive_a_round_trip(void)
{
    static struct basic_program typed, other;
    struct basic_dialect dialect;
    basic_dialect_default(&dialect);
    for (int round = 0; round < ROUNDS; round++) {
        char last[NUMBERS][LINE_ROOM] = {0}, text[TYPED_LINES * LINE_ROOM], *end = text;
        for (int i = 0; i < TYPED_LINES; i++) {
            unsigned index = pick(NUMBERS);
            make_line(&dialect, index * index * 43, last[index]);
            end = stpcpy(end, last[index]);
        }
        tokenise(&typed, &dialect, text);

        /* Only the last line of each number counts, wherever it was typed. */
        end = text;
        for (int i = 0; i < NUMBERS; i++)
            end = stpcpy(end, last[i]);
        tokenise(&other, &dialect, text);
        CU_ASSERT(are_equal(&typed, &other));

        struct basic_remark error;
        char *listing = basic_list(&dialect, typed.bytes, typed.size, &error);
        REQUIRE(listing);
        tokenise(&other, &dialect, listing);
        CU_ASSERT(are_equal(&typed, &other));
        free(listing);
        CU_ASSERT(!basic_is_program(typed.bytes, pick(typed.size)));
    }
}

static void records_in_any_order_with_gaps(void)
{
    static uint8_t wanted[IHEX_Z80_ROOM], memory[IHEX_Z80_ROOM];
    for (int round = 0; round < ROUNDS; round++) {
        char *text = NULL;
        size_t size = 0, start = IHEX_Z80_ROOM, end = 0;
        FILE *stream = open_memstream(&text, &size);
        REQUIRE(stream);
        for (uint32_t records = 1 + pick(8); records > 0; records--) {
            uint32_t count = 1 + pick(255), address = pick(IHEX_Z80_ROOM - count + 1);
            uint32_t sum = count + address + (address >> 8);
            fprintf(stream, ":%02X%04x00", count, address);
            for (uint32_t i = 0; i < count; i++) {
                sum += wanted[address + i] = (uint8_t)pick(256);
                fprintf(stream, "%02X", wanted[address + i]);
            }
            fprintf(stream, "%02X\r\n", -sum & 0xFF);
            start = address < start ? address : start;
            end = address + count > end ? address + count : end;
        }
        fputs(pick(2) ? ":00000001FF" : ":0000000000", stream);
        fclose(stream);
        struct ihex hex = {.memory = memory, .room = sizeof memory};
        CU_ASSERT_PTR_NULL(ihex_decode(&hex, text, size));
        CU_ASSERT(hex.start == start && hex.end == end);
        CU_ASSERT(memcmp(memory, wanted, sizeof memory) == 0);
        free(text);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(programs_survive_a_round_trip),
        UNIT_TEST(records_in_any_order_with_gaps),
    };
    return unit_run(tests, COUNT_OF(tests));
}
