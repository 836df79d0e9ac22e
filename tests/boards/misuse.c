/* What boards report to --check: video memory used too fast, and ports that nothing drives. */
#include "emu/boards/boards.h"

#include "tests/harness/unit.h"

enum {
    VDP_DATA = 0x10,
    VDP_CONTROL = 0x11,
    IN_BLANKING = 1000, /* T-states after a frame's end */
    IN_PICTURE = 60000
};

static unsigned reports[2];

static void count(void *context, enum machine_misuse misuse, uint16_t port)
{
    (void)context;
    (void)port;
    reports[misuse]++;
}

static struct machine *start(const struct board *board)
{
    static const uint8_t halt[] = {0x76};
    struct machine *machine =
        machine_create(board, halt, sizeof halt, &(struct machine_host){0}, &(struct drives){0});
    REQUIRE(machine);
    machine->observer.misuse = count;
    reports[MISUSE_VIDEO_TOO_FAST] = reports[MISUSE_UNDRIVEN_PORT] = 0;
    return machine;
}

static void control(struct machine *machine, uint8_t first, uint8_t second)
{
    machine->board->bus.out(machine, VDP_CONTROL, first);
    machine->board->bus.out(machine, VDP_CONTROL, second);
}

/* Writes a byte or sets an address for reading, and `gap` T-states later reads a byte. */
static bool too_fast(uint8_t register_1, uint64_t time, bool write, unsigned gap)
{
    struct machine *machine = start(&mark3_board);
    control(machine, register_1, 0x81);
    machine->cpu.tstates = time;
    control(machine, 0, write ? 0x40 : 0);
    if (write)
        machine->board->bus.out(machine, VDP_DATA, 0);
    machine->cpu.tstates += gap;
    machine->board->bus.in(machine, VDP_DATA);
    machine_destroy(machine);
    return reports[MISUSE_VIDEO_TOO_FAST];
}

static void each_mode_has_its_least_gap(void)
{
    static const struct {
        uint8_t register_1;
        unsigned time, gap;
    } cases[] = {
        {0x40, IN_PICTURE, 59},  /* Graphics: 8 us */
        {0x48, IN_PICTURE, 26},  /* Multicolour: 3.5 us */
        {0x50, IN_PICTURE, 23},  /* Text: 3.1 us */
        {0x00, IN_PICTURE, 15},  /* with the picture off: 2 us */
        {0x40, IN_BLANKING, 15}, /* and between pictures */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (int write = 0; write < 2; write++)
            CHECK(too_fast(cases[i].register_1, cases[i].time, write, cases[i].gap - 1) &&
                      !too_fast(cases[i].register_1, cases[i].time, write, cases[i].gap),
                  "case %zu, write %d", i, write);
}

static void only_ports_that_nothing_drives_are_reported(void)
{
    static const struct {
        const struct board *board;
        uint8_t driven[8], undriven[8]; /* each list ends at a 0 */
    } cases[] = {
        {&mark1_board, {0x10, 0x17, 0x80, 0x83}, {0x20, 0x38, 0x40, 0x50}},
        {&mark1_sd_board, {0x80}, {0x10, 0x11}},
        {&mark2_board, {0x10, 0x11, 0x20, 0x40, 0x41}, {0x01, 0x21, 0x38, 0x50, 0x90}},
        {&mark3_board, {0x50, 0x5E}, {0x21, 0x60, 0xFF}},
        {&rcbus_board, {0x10, 0x17, 0x80, 0xC0}, {0x18, 0x78, 0x7C, 0x84}},
        {&z80project_board, {0x01, 0x06, 0x07, 0x08, 0x1F}, {0x09, 0x20}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct board *board = cases[i].board;
        struct machine *machine = start(board);
        for (const uint8_t *port = cases[i].driven; *port; port++)
            board->bus.in(machine, *port);
        unsigned expected = 0;
        CHECK(reports[MISUSE_UNDRIVEN_PORT] == 0, "%s", board->name);
        for (const uint8_t *port = cases[i].undriven; *port; port++)
            CHECK(board->bus.in(machine, *port) == 0xFF &&
                      reports[MISUSE_UNDRIVEN_PORT] == ++expected,
                  "%s, port %02X", board->name, *port);
        machine_destroy(machine);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(each_mode_has_its_least_gap),
        UNIT_TEST(only_ports_that_nothing_drives_are_reported),
    };

    return unit_run(tests, COUNT_OF(tests));
}
