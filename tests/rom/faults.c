/* The ROM's self-tests, on a machine whose chips have been made to fail. */
#include "tests/harness/unit.h"
#include "tests/rom/rig.h"
#include "tests/rom/symbols.h"

enum {
    VRAM_PORT = 0x10,
    VRAM_SIZE = 0x4000,
    CLOCK_FLAGS_PORT = 0x5D,
    BATTERY_GOOD = 0x01,
    CARRY = 0x01,
    ZERO = 0x40
};

/* Bits that come out inverted on one read of a port. */
struct fault {
    uint8_t port, bits;
    unsigned after; /* good reads */
};

/* Stands between the CPU and its board. */
struct faulty_bus {
    struct z80_bus real;
    struct fault fault;
    unsigned reads;
};

static uint8_t faulty_in(void *context, uint16_t port)
{
    struct faulty_bus *bus = context;
    uint8_t value = bus->real.in(bus->real.context, port);
    if ((uint8_t)port == bus->fault.port && bus->reads++ == bus->fault.after)
        value ^= bus->fault.bits;
    return value;
}

static void pass_out(void *context, uint16_t port, uint8_t value)
{
    const struct faulty_bus *bus = context;
    bus->real.out(bus->real.context, port, value);
}

static uint8_t pass_acknowledge(void *context)
{
    const struct faulty_bus *bus = context;
    return bus->real.acknowledge(bus->real.context);
}

/* Calls an entry with the fault in place, and returns the flags that it leaves. */
static uint8_t flags_after(struct rig *rig, const char *entry, struct fault fault)
{
    struct symbols symbols;
    symbols_load(&symbols, &mark3);
    struct z80 *cpu = &rig->machine->cpu;
    rig_park(rig, symbols_value(&symbols, "STACK_END"));
    struct faulty_bus bus = {.real = cpu->bus, .fault = fault};
    cpu->bus = (struct z80_bus){&bus, faulty_in, pass_out, pass_acknowledge, NULL};
    CHECK(rig_call(rig, symbols_value(&symbols, entry)) >= 0, "%s never returned", entry);
    cpu->bus = bus.real;
    CHECK(bus.reads > fault.after, "%s never met the fault", entry);
    return cpu->regs.f;
}

static void check_faults(const char *rom_path)
{
    static const struct {
        const char *entry;
        struct fault fault;
        uint8_t flag;
    } cases[] = {
        {"F_BIOS_RTC_CHECK_BATTERY", {CLOCK_FLAGS_PORT, BATTERY_GOOD, 0}, ZERO},
        {"F_BIOS_VDP_VRAM_TEST", {VRAM_PORT, 0x01, 0}, CARRY},
        {"F_BIOS_VDP_VRAM_TEST", {VRAM_PORT, 0x10, VRAM_SIZE / 2}, CARRY},
        {"F_BIOS_VDP_VRAM_TEST", {VRAM_PORT, 0x80, VRAM_SIZE - 1}, CARRY},
    };
    struct dzfs_device *disk = rig_disk(SECTORS_PER_MIB);
    struct rig *rig = rig_boot(&mark3, rom_path, &(struct drives){.units[1] = {disk, "disk.img"}});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fault harmless = cases[i].fault;
        harmless.bits = 0;
        CHECK(!(flags_after(rig, cases[i].entry, harmless) & cases[i].flag), "%zu: false alarm", i);
        CHECK(flags_after(rig, cases[i].entry, cases[i].fault) & cases[i].flag, "%zu: missed", i);
    }
    rig_free(rig);
    dzfs_device_close(disk);
}

static void a_flat_battery_and_bad_vram_are_noticed(void)
{
    check_faults(NULL);
}

static void dzos_notices_them_too(void)
{
    const char *rom = unit_rom(mark3.real_dzos);
    if (rom)
        check_faults(rom);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_flat_battery_and_bad_vram_are_noticed),
        UNIT_TEST(dzos_notices_them_too),
    };
    return unit_run(tests, COUNT_OF(tests));
}
