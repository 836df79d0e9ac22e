/* Runs the SingleStepTests cases, one instruction each, through all three interpreters. */
#include "emu/z80/z80.h"
#include "tests/harness/unit.h"

#include <jansson.h>
#include <string.h>
#include <zlib.h>

struct bench {
    struct z80 cpu;
    uint8_t ram[0x10000];
    const json_t *ports; /* the accesses expected, as [port, value, "r" or "w"] */
    size_t port_count;
    bool ports_match;
};

static json_int_t item(const json_t *array, size_t index)
{
    return json_integer_value(json_array_get(array, index));
}

static uint8_t next_access(struct bench *bench, uint16_t port, const char *direction)
{
    const json_t *access = json_array_get(bench->ports, bench->port_count++);
    bench->ports_match &= access && item(access, 0) == port &&
                          strcmp(json_string_value(json_array_get(access, 2)), direction) == 0;
    return (uint8_t)item(access, 1);
}

static uint8_t port_in(void *context, uint16_t port)
{
    return next_access(context, port, "r");
}

static void port_out(void *context, uint16_t port, uint8_t value)
{
    struct bench *bench = context;
    uint8_t expected = next_access(bench, port, "w");
    bench->ports_match &= value == expected;
}

static uint16_t field16(const json_t *state, const char *name)
{
    return (uint16_t)json_integer_value(json_object_get(state, name));
}

static uint8_t field8(const json_t *state, const char *name)
{
    return (uint8_t)field16(state, name);
}

static uint16_t pair(const json_t *state, const char *high, const char *low)
{
    return (uint16_t)(field8(state, high) << 8 | field8(state, low));
}

static void read_state(struct z80 *cpu, const json_t *state)
{
    cpu->regs = (struct z80_registers){
        .pair = {pair(state, "b", "c"), pair(state, "d", "e"), pair(state, "h", "l"),
                 field16(state, "sp"), field16(state, "ix"), field16(state, "iy")},
        .pc = field16(state, "pc"),
        .wz = field16(state, "wz"),
        .alt_af = field16(state, "af_"),
        .alt_bc = field16(state, "bc_"),
        .alt_de = field16(state, "de_"),
        .alt_hl = field16(state, "hl_"),
        .a = field8(state, "a"),
        .f = field8(state, "f"),
        .i = field8(state, "i"),
        .im = field8(state, "im"),
        .iff1 = field8(state, "iff1"),
        .iff2 = field8(state, "iff2"),
    };
    cpu->r = field8(state, "r");
    cpu->after_ei = field8(state, "ei");
    cpu->after_ld_a_ir = field8(state, "p");
    cpu->flags_changed = field8(state, "q");
    cpu->halted = false;
}

static void check_state(struct bench *bench, const json_t *test)
{
    const char *name = json_string_value(json_object_get(test, "name"));
    const json_t *final = json_object_get(test, "final");
    const struct z80 *cpu = &bench->cpu;
    struct z80 expected;
    read_state(&expected, final);
    CHECK(memcmp(&cpu->regs, &expected.regs, sizeof cpu->regs) == 0,
          "%s: registers differ (F %02X for %02X, WZ %04X for %04X)", name, cpu->regs.f,
          expected.regs.f, cpu->regs.wz, expected.regs.wz);
    CHECK(cpu->r == expected.r && cpu->after_ei == expected.after_ei &&
              cpu->after_ld_a_ir == expected.after_ld_a_ir &&
              (cpu->flags_changed ? cpu->regs.f : 0) == field8(final, "q"),
          "%s: R or a latch differs", name);
    CHECK(cpu->tstates == field16(test, "tstates"), "%s: %u T-states", name,
          (unsigned)cpu->tstates);
    CHECK(bench->ports_match && bench->port_count == json_array_size(bench->ports),
          "%s: port accesses differ", name);

    /* Clearing the cells that a case names leaves any stray write for the caller to find. */
    size_t i;
    const json_t *cell;
    json_array_foreach(json_object_get(final, "ram"), i, cell)
    {
        uint16_t address = (uint16_t)item(cell, 0);
        CHECK(z80_peek(cpu, address) == item(cell, 1), "%s: memory differs", name);
        z80_poke(&bench->cpu, address, 0);
    }
}

static void run_case(struct bench *bench, const json_t *test, bool stepped)
{
    const json_t *initial = json_object_get(test, "initial");
    read_state(&bench->cpu, initial);
    size_t i;
    const json_t *cell;
    json_array_foreach(json_object_get(initial, "ram"), i, cell)
    {
        z80_poke(&bench->cpu, (uint16_t)item(cell, 0), (uint8_t)item(cell, 1));
    }
    bench->ports = json_object_get(test, "ports");
    bench->port_count = 0;
    bench->ports_match = true;
    bench->cpu.tstates = 0;

    struct z80_step step;
    if (stepped)
        z80_step(&bench->cpu, &step);
    else
        z80_run(&bench->cpu, 1);
    check_state(bench, test);
}

static void map_in_reverse(struct bench *bench)
{
    for (unsigned page = 0; page < Z80_PAGES; page++) {
        uint8_t *memory = bench->ram + (Z80_PAGES - 1 - page) * Z80_PAGE_SIZE;
        z80_map(&bench->cpu, page, memory, memory);
    }
}

static void every_case_passes(void)
{
    const char *path = unit_data("z80-steps/steps.jsonl.gz");
    if (!path)
        return;
    gzFile file = gzopen(path, "r");
    REQUIRE(file);
    static struct bench bench;
    bench.cpu.bus = (struct z80_bus){.context = &bench, .in = port_in, .out = port_out};

    unsigned cases = 0;
    for (char line[4096]; gzgets(file, line, sizeof line); cases++) {
        json_t *test = json_loads(line, 0, NULL);
        REQUIRE(test);
        z80_map_ram(&bench.cpu, bench.ram);
        run_case(&bench, test, false);
        map_in_reverse(&bench);
        run_case(&bench, test, false);
        run_case(&bench, test, true);
        json_decref(test);
    }
    CHECK(gzclose(file) == Z_OK && cases >= 40100, "only %u cases", cases);
    static const uint8_t blank[sizeof bench.ram];
    CHECK(memcmp(bench.ram, blank, sizeof blank) == 0, "a case wrote where it should not");
}

int main(void)
{
    static const struct unit_test tests[] = {UNIT_TEST(every_case_passes)};
    return unit_run(tests, COUNT_OF(tests));
}
