/* Whole machines: the shortcuts that make them fast must not show. */
#include "dzfs/disk.h"
#include "emu/boards/dastaz80.h"
#include "emu/observe/driver.h"
#include "emu/observe/watch.h"
#include "emu/rom/builtin.h"
#include "tests/harness/unit.h"

#include <stdio.h>
#include <string.h>

struct outcome {
    char output[8192];
    size_t length;
    uint8_t ram[0x10000];
    struct z80 cpu;
};

enum way {
    SKIPPING,
    NOT_SKIPPING,
    STEPPING,
    ON_A_COPY
};

static void print(void *context, uint8_t byte)
{
    struct outcome *outcome = context;
    if (outcome->length + 1 < sizeof outcome->output)
        outcome->output[outcome->length++] = (char)byte;
}

static void ignore_instruction(void *context, const struct z80 *cpu)
{
    (void)context;
    (void)cpu;
}

static struct dzfs_device *make_disk(void)
{
    struct dzfs_device *disk;
    dzfs_volume *volume;
    uint8_t bytes[5000];
    uint64_t seed = 3;
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)unit_random(&seed);
    struct dzfs_time time = {2024, 1, 2, 3, 4, 6};
    REQUIRE(dzfs_device_memory(2048, &disk) == 0);
    REQUIRE(dzfs_format(disk, &(struct dzfs_format){.label = "TEST", .created = time}) == 0);
    REQUIRE(dzfs_open_device(disk, DZFS_OPEN_WRITE, 1, &volume) == 0);
    struct dzfs_meta meta = {.load = 0x5000, .created = time, .modified = time};
    REQUIRE(dzfs_write(volume, "data", bytes, sizeof bytes, &meta, 0) == 0 &&
            dzfs_close(volume) == 0);
    return disk;
}

static void run(const uint8_t *rom, enum way way, struct outcome *outcome)
{
    memset(outcome, 0, sizeof *outcome);
    struct machine_host host = {.context = outcome,
                                .print = print,
                                .trace_instruction = way == STEPPING ? ignore_instruction : NULL};
    struct drives drives = {.units[1] = {make_disk(), "test.img"}};
    struct machine *machine = machine_create(&mark3_board, rom, BUILTIN_ROM_SIZE, &host, &drives);
    struct driver driver;
    REQUIRE(machine && driver_init(&driver, machine));
    machine->cpu.skip_waits = way != NOT_SKIPPING;
    CU_ASSERT_EQUAL(driver_type(&driver, "cat\r", 100000000), GUEST_WANTS_KEY);
    if (way == ON_A_COPY) {
        driver.machine = machine_clone(machine);
        machine_destroy(machine);
        machine = driver.machine;
        REQUIRE(machine);
    }
    CU_ASSERT_EQUAL(driver_type(&driver, "load data\rcrc16 5000,6387\r", 200000000),
                    GUEST_WANTS_KEY);
    z80_peek_bytes(&machine->cpu, 0, outcome->ram, sizeof outcome->ram);
    outcome->cpu = machine->cpu;
    driver_free(&driver);
    machine_destroy(machine);
    dzfs_device_abandon(drives.units[1].device);
}

static void compare_ways(const uint8_t *rom)
{
    static struct outcome usual, other;
    run(rom, SKIPPING, &usual);
    CU_ASSERT(strstr(usual.output, "CRC16") && usual.cpu.skipped > 100000);
    for (enum way way = NOT_SKIPPING; way <= ON_A_COPY; way++) {
        run(rom, way, &other);
        CHECK(strcmp(usual.output, other.output) == 0, "way %d: the output differs", way);
        CHECK(memcmp(usual.ram, other.ram, sizeof usual.ram) == 0, "way %d: RAM differs", way);
        CHECK(usual.cpu.tstates == other.cpu.tstates && usual.cpu.r == other.cpu.r &&
                  memcmp(&usual.cpu.regs, &other.cpu.regs, sizeof usual.cpu.regs) == 0,
              "way %d: the time or the registers differ", way);
        CHECK(other.cpu.skipped == (way == ON_A_COPY ? usual.cpu.skipped : 0), "way %d skipped",
              way);
    }
}

static void skipping_stepping_and_copying_change_nothing(void)
{
    compare_ways(builtin_rom_for("mark3")->bytes);
}

static void nor_do_they_under_real_dzos(void)
{
    const char *path = unit_rom("dzOS.2023.11.12.14.50.bin");
    if (!path)
        return;
    uint8_t rom[BUILTIN_ROM_SIZE];
    FILE *file = fopen(path, "rb");
    REQUIRE(file);
    CU_ASSERT_EQUAL(fread(rom, 1, sizeof rom, file), sizeof rom);
    fclose(file);
    compare_ways(rom);
}

/* One port says both that a key has come and that the transmitter has room. */
static void waiting_to_print_is_never_waiting_for_a_key(void)
{
    static const uint8_t rom[] = {
        0x3E, 0x05, 0xD3, 0x80, 0x3E, 0xEA, 0xD3, 0x80, /* turn the transmitter on */
        0xDB, 0x80, 0xE6, 0x04, 0x28, 0xFA,             /* wait: in a,(80h) / and 4 / jr z,wait */
        0x3E, 0x2E, 0xD3, 0x81, 0x18, 0xF4,             /* ld a,'.' / out (81h),a / jr wait */
    };
    struct machine *machine = machine_create(&mark3_board, rom, sizeof rom,
                                             &(struct machine_host){0}, &(struct drives){0});
    struct sandbox sandbox;
    REQUIRE(machine && sandbox_init(&sandbox, machine));
    unsigned mistakes = 0;
    for (unsigned i = 0; i < 3000; i++) {
        machine_step(machine, &(struct z80_step){0});
        sandbox_load(&sandbox, machine);
        struct watch_plan plan = {.length = 4000, .polling_length = 4000};
        mistakes += watch(&sandbox, &(struct key_cells){0}, &plan).endless;
    }
    CHECK(machine->has_printed && mistakes == 0, "taken for a wait at %u moments", mistakes);
    sandbox_free(&sandbox);
    machine_destroy(machine);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(skipping_stepping_and_copying_change_nothing),
        UNIT_TEST(nor_do_they_under_real_dzos),
        UNIT_TEST(waiting_to_print_is_never_waiting_for_a_key),
    };
    return unit_run(tests, COUNT_OF(tests));
}
