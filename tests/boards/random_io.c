/* A guest that uses the ports at random stays inside its machine, and prints only harmless text. */
#include "emu/boards/boards.h"

#include "tests/harness/unit.h"

struct output {
    unsigned long bytes, strange;
};

static void print(void *context, uint8_t byte)
{
    struct output *output = context;

    output->bytes++;
    output->strange += (byte < ' ' || byte > '~') && byte != '\033' && byte != '\r' && byte != '\n';
}

static struct output exercise(const struct board *board, const uint8_t *ports, size_t port_count)
{
    static const uint8_t halt[] = {0x76};
    struct output output = {0};
    struct machine_host host = {.context = &output, .print = print};
    struct drives drives = {0};
    uint64_t seed = 9;

    REQUIRE(dzfs_device_memory(64, &drives.units[DRIVE_FIRST_IMAGE].device) == 0);
    struct machine *machine = machine_create(board, halt, sizeof halt, &host, &drives);
    REQUIRE(machine);
    machine_run(machine, 100);
    for (int i = 0; i < 400000; i++) {
        uint32_t choice = unit_random(&seed) % 100;
        uint8_t port = ports[unit_random(&seed) % port_count];
        uint8_t value = (uint8_t)unit_random(&seed);
        if (choice < 60)
            board->bus.out(machine, port, value);
        else if (choice < 90)
            board->bus.in(machine, port);
        else if (choice < 98)
            machine_press(machine, value % 2 ? (uint8_t) "\033[O1~A"[value / 2 % 6] : value);
        else
            machine_run(machine, machine->cpu.tstates + 10U * value);
    }
    machine_destroy(machine);
    CU_ASSERT_EQUAL(drives.units[DRIVE_FIRST_IMAGE].device->sectors, 64);
    dzfs_device_abandon(drives.units[DRIVE_FIRST_IMAGE].device);
    return output;
}

static void rcbus(void)
{
    static const uint8_t ports[] = {0x10, 0x12, 0x13, 0x16, 0x17, 0x78,
                                    0x7B, 0x7C, 0x80, 0x81, 0x83, 0xC0};

    CU_ASSERT(exercise(&rcbus_board, ports, COUNT_OF(ports)).bytes > 0);
}

static void dastaz80(void)
{
    static const uint8_t ports[] = {0x10, 0x11, 0x11, 0x13, 0x17, 0x20, 0x21, 0x40, 0x50, 0x51,
                                    0x56, 0x59, 0x5B, 0x5D, 0x5E, 0x80, 0x80, 0x81, 0x82};

    CU_ASSERT(exercise(&mark1_board, ports, COUNT_OF(ports)).bytes > 0);
    CU_ASSERT(exercise(&mark3_board, ports, COUNT_OF(ports)).bytes > 0);
}

/* The UART's data port is left out, since its bytes go to the console as they are. */
static void z80project(void)
{
    static const uint8_t ports[] = {1, 2, 3, 4, 5, 5, 5, 5, 6, 8, 0x10, 0x19, 0x1B, 0x1C, 0x1E};
    struct output output = exercise(&z80project_board, ports, COUNT_OF(ports));

    CU_ASSERT(output.bytes > 0);
    CU_ASSERT_EQUAL(output.strange, 0);
}

int main(void)
{
    static const struct unit_test tests[] = {UNIT_TEST(dastaz80), UNIT_TEST(rcbus),
                                             UNIT_TEST(z80project)};

    return unit_run(tests, COUNT_OF(tests));
}
