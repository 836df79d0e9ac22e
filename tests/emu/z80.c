/* What single-instruction cases cannot show: interrupts, slices, paging and skipped waits. */
#include "emu/z80/z80.h"
#include "tests/harness/unit.h"

#include <string.h>

enum {
    ORIGIN = 0x1000,
    STACK = 0x8000,
    VECTOR = 0xD7 /* also RST 10 */
};
enum {
    NOP = 0x00,
    HALT = 0x76,
    EI = 0xFB,
    FLAG_PV = 0x04
};

struct bench {
    struct z80 cpu;
    uint8_t ram[0x10000];
    bool paged; /* each port write maps a page, as RAM or as ROM */
    unsigned retis;
    uint64_t port_digest; /* of every access, and its time */
};

static uint8_t port_in(void *context, uint16_t port)
{
    struct bench *bench = context;
    bench->port_digest = bench->port_digest * 31 + port + bench->cpu.tstates;
    return (uint8_t)bench->port_digest;
}

static void port_out(void *context, uint16_t port, uint8_t value)
{
    struct bench *bench = context;
    port_in(context, port ^ value);
    z80_set_int(&bench->cpu, value % 2);
    if (bench->paged) {
        uint8_t *page = bench->ram + value / 4 % Z80_PAGES * Z80_PAGE_SIZE;
        z80_map(&bench->cpu, value / 16 % Z80_PAGES, page, value & 2 ? page : NULL);
    }
}

static uint8_t acknowledge(void *context)
{
    z80_set_int(&((struct bench *)context)->cpu, false);
    return VECTOR;
}

static void reti(void *context)
{
    ((struct bench *)context)->retis++;
}

static struct z80 *start(struct bench *bench, const uint8_t *code, size_t size)
{
    memset(bench, 0, sizeof *bench);
    memcpy(bench->ram + ORIGIN, code, size);
    bench->cpu.bus = (struct z80_bus){bench, port_in, port_out, acknowledge, reti};
    z80_map_ram(&bench->cpu, bench->ram);
    z80_reset(&bench->cpu);
    bench->cpu.regs.pc = ORIGIN;
    bench->cpu.regs.sp = STACK;
    return &bench->cpu;
}

#define START(bench, ...) \
    start(bench, (const uint8_t[]){__VA_ARGS__}, sizeof(const uint8_t[]){__VA_ARGS__})

static struct bench one, other;

static uint16_t return_address(const struct bench *bench)
{
    return (uint16_t)(bench->ram[STACK - 2] | bench->ram[STACK - 1] << 8);
}

static bool agree(const struct bench *a, const struct bench *b)
{
    return memcmp(&a->cpu.regs, &b->cpu.regs, sizeof a->cpu.regs) == 0 && a->cpu.r == b->cpu.r &&
           a->cpu.tstates == b->cpu.tstates && a->cpu.halted == b->cpu.halted &&
           a->port_digest == b->port_digest && memcmp(a->ram, b->ram, sizeof a->ram) == 0;
}

static void each_mode_takes_its_address_and_time(void)
{
    static const struct {
        uint16_t address;
        unsigned tstates;
    } modes[] = {{0x10, 13}, {0x38, 13}, {0x1234, 19}};
    for (size_t mode = 0; mode < COUNT_OF(modes); mode++) {
        struct z80 *cpu = START(&one, NOP);
        cpu->regs.im = (uint8_t)mode;
        cpu->regs.i = 0x20;
        one.ram[0x2000 + VECTOR] = 0x34;
        one.ram[0x2001 + VECTOR] = 0x12;
        cpu->regs.iff1 = cpu->regs.iff2 = true;
        z80_set_int(cpu, true);
        z80_run(cpu, 1);
        CHECK(cpu->regs.pc == modes[mode].address && cpu->tstates == modes[mode].tstates,
              "mode %zu", mode);
        CHECK(return_address(&one) == ORIGIN && !cpu->regs.iff1 && !cpu->regs.iff2 && cpu->r == 1,
              "mode %zu", mode);
    }
}

static void interrupts_wait_for_ei_and_one_more_instruction(void)
{
    struct z80 *cpu = START(&one, NOP, EI, EI, 0xDD, 0xDD, NOP, NOP);
    z80_set_int(cpu, true);
    z80_run(cpu, 100);
    CU_ASSERT_EQUAL(return_address(&one), ORIGIN + 6); /* nor do they come between prefixes */
}

static void a_device_interrupts_straight_after_its_instruction(void)
{
    struct z80 *cpu = START(&one, EI, 0x3E, 0x01, 0xD3, 0x00, NOP); /* LD A,1; OUT (0),A */
    z80_run(cpu, 100);
    CU_ASSERT_EQUAL(return_address(&one), ORIGIN + 5);
}

static void nmi_keeps_iff2_and_retn_restores_it(void)
{
    struct z80 *cpu = START(&one, EI, HALT);
    memcpy(one.ram + 0x66, (const uint8_t[]){0xED, 0x45}, 2);
    z80_run(cpu, 1001);
    CU_ASSERT(cpu->halted && cpu->tstates == 1004 && cpu->r == 251 % 128);
    z80_nmi(cpu);
    z80_run(cpu, 1005);
    CU_ASSERT(cpu->regs.pc == 0x66 && cpu->tstates == 1015 && !cpu->regs.iff1 && cpu->regs.iff2);
    z80_run(cpu, 1016);
    CU_ASSERT(cpu->regs.pc == ORIGIN + 2 && cpu->regs.iff1 && !cpu->halted && one.retis == 0);
}

/* RETN, and two NOPs at the address that it returns to. */
static uint16_t interrupted_after_retn(bool iff1, uint64_t raised_at)
{
    struct z80 *cpu = START(&one, 0xED, 0x45, NOP, NOP);
    one.ram[STACK - 2] = 2;
    one.ram[STACK - 1] = ORIGIN >> 8;
    cpu->regs.sp = STACK - 2;
    cpu->regs.iff1 = iff1;
    cpu->regs.iff2 = true;
    z80_run(cpu, raised_at);
    z80_set_int(cpu, true);
    z80_run(cpu, 40);
    return return_address(&one);
}

static void retn_delays_an_interrupt_only_if_it_turns_them_on(void)
{
    CU_ASSERT_EQUAL(interrupted_after_retn(false, 0), ORIGIN + 3);
    CU_ASSERT_EQUAL(interrupted_after_retn(false, 14), ORIGIN + 3);
    CU_ASSERT_EQUAL(interrupted_after_retn(true, 14), ORIGIN + 2);
}

static void devices_hear_reti(void)
{
    z80_run(START(&one, 0xED, 0x4D), 1);
    CU_ASSERT_EQUAL(one.retis, 1);
}

static void an_interrupt_after_ld_a_i_clears_parity(void)
{
    struct z80 *cpu = START(&one, EI, 0xED, 0x57);
    z80_run(cpu, 13);
    CU_ASSERT(cpu->regs.f & FLAG_PV);
    z80_set_int(cpu, true);
    z80_run(cpu, 14);
    CU_ASSERT_FALSE(cpu->regs.f & FLAG_PV);
}

static void rom_ignores_writes_and_words_wrap(void)
{
    static uint8_t rom[Z80_PAGE_SIZE] = {0x55};
    for (int paged = 0; paged < 2; paged++) {
        struct z80 *cpu =
            START(&one, 0x22, 0xFF, 0xFF, 0xED, 0x5B, 0xFF, 0xFF); /* HL to DE, by FFFF */
        cpu->regs.hl = 0xABCD;
        if (paged) {
            memcpy(rom + ORIGIN, one.ram + ORIGIN, 8);
            z80_map(cpu, 0, rom, NULL);
        }
        z80_run(cpu, 36);
        CU_ASSERT_EQUAL(cpu->regs.de, paged ? 0x55CD : 0xABCD);
    }
}

/* The pages lie in reverse order, and each instruction and word in turn straddles two of them. */
static void code_and_words_cross_pages(void)
{
    static const uint8_t code[] = {
        0xDD, 0x21, 0x34, 0x12, /* LD IX,1234h */
        0xDD, 0x22, 0xFF, 0xBF, /* LD (0BFFFh),IX */
        0x2A, 0xFF, 0xBF,       /* LD HL,(0BFFFh) */
        0x11, 0x00, 0x20,       /* LD DE,2000h */
        0x01, 0x03, 0x00,       /* LD BC,3 */
        0xED, 0xB0,             /* LDIR */
        0xCB, 0xF9,             /* SET 7,C */
        0x18, 0x01, HALT, 0x04, /* JR over a HALT; INC B */
        HALT,
    };
    for (unsigned before = 0; before < sizeof code; before++) {
        struct z80 *cpu = START(&one, NOP);
        for (unsigned page = 0; page < Z80_PAGES; page++) {
            uint8_t *memory = one.ram + (Z80_PAGES - 1 - page) * Z80_PAGE_SIZE;
            z80_map(cpu, page, memory, memory);
        }
        cpu->regs.pc = (uint16_t)(Z80_PAGE_SIZE - before);
        for (size_t i = 0; i < sizeof code; i++)
            z80_poke(cpu, (uint16_t)(cpu->regs.pc + i), code[i]);
        z80_run(cpu, 300);
        CHECK(cpu->halted && cpu->regs.hl == 0x1237 && cpu->regs.bc == 0x0180 &&
                  z80_peek(cpu, 0xBFFF) == 0x34 && z80_peek(cpu, 0xC000) == 0x12,
              "%u bytes before the page's end", before);
    }
}

static void memory_full_of_prefixes_still_stops(void)
{
    struct z80 *cpu = START(&one, NOP);
    memset(one.ram, 0xFD, sizeof one.ram);
    z80_run(cpu, 4000000);
    CU_ASSERT_EQUAL(cpu->tstates, 4000000);
}

/* Gives both benches the same interrupts, at the same times. One runs, and the other steps. */
static bool run_beside_steps(uint64_t *seed, unsigned rounds)
{
    for (unsigned round = 0; round < rounds; round++) {
        uint64_t deadline = one.cpu.tstates + unit_random(seed) % 700;
        z80_run(&one.cpu, deadline);
        for (struct z80_step step; other.cpu.tstates < deadline;)
            z80_step(&other.cpu, &step);
        uint32_t event = unit_random(seed);
        for (struct bench *bench = &one; bench; bench = bench == &one ? &other : NULL) {
            if (event % 8 == 0)
                z80_nmi(&bench->cpu);
            z80_set_int(&bench->cpu, event % 3 == 0);
            bench->ram[0x4000] = (uint8_t)(event >> 8 & 1);
        }
    }
    return agree(&one, &other);
}

static void random_programs_run_as_they_step(void)
{
    uint64_t seed = 1;
    for (unsigned program = 0; program < 400; program++) {
        START(&one, NOP)->skip_waits = true;
        START(&other, NOP);
        one.paged = other.paged = program % 2;
        for (size_t i = 0; i < sizeof one.ram; i++)
            one.ram[i] = other.ram[i] = (uint8_t)unit_random(&seed);
        CHECK(run_beside_steps(&seed, 40), "program %u", program);
    }
}

/* Short loops of instructions that may be skipped, and of others that look much like them. */
static void random_loops_skip_as_they_step(void)
{
    static const uint8_t parts[][4] = {
        {3, 0x3A, 0x00, 0x40},
        {1, 0x7E},
        {1, 0x0A},
        {1, 0xB7},
        {1, 0xB8},
        {1, 0x8F},
        {2, 0xFE, 0x00},
        {2, 0xE6, 0x01},
        {1, 0x0F},
        {1, 0x17},
        {1, 0x3C},
        {1, 0x00},
        {2, 0xCB, 0x46},
        {2, 0xCB, 0x47},
        {2, 0x3E, 0x00},
        {1, 0x03},
        {1, 0x23},
        {1, 0x77},
        {1, 0x34},
        {2, 0xDB, 0x00},
        {2, 0xED, 0x5F},
        {2, 0xCB, 0xC6},
        {1, 0xD9},
        {1, 0xC5},
        {2, 0xDD, 0x23},
        {2, 0x20, 0x00},
    };
    uint64_t seed = 2, skipped[2] = {0};
    for (unsigned program = 0; program < 3000; program++) {
        uint8_t code[32] = {EI};
        size_t size = 1;
        for (unsigned count = unit_random(&seed) % 4; count > 0; count--) {
            const uint8_t *part = parts[unit_random(&seed) % COUNT_OF(parts)];
            memcpy(code + size, part + 1, part[0]);
            size += part[0];
        }
        unsigned condition = unit_random(&seed) % 8 * 8;
        const uint8_t relative[] = {(uint8_t)(0x20 | (condition & 0x18)),
                                    (uint8_t)(0xFF - size),
                                    NOP,
                                    0xC3,
                                    0,
                                    ORIGIN >> 8};
        const uint8_t absolute[] = {
            (uint8_t)(0xC2 | condition), 1, ORIGIN >> 8, 0xC3, 0, ORIGIN >> 8};
        memcpy(code + size, program % 2 ? relative : absolute, sizeof relative);
        for (struct bench *bench = &one; bench; bench = bench == &one ? &other : NULL) {
            start(bench, code, sizeof code)->regs.hl = 0x4000;
            memcpy(bench->ram + 0x10, (const uint8_t[]){0x04, EI, 0xC9}, 3); /* INC B */
            memcpy(bench->ram + 0x66, (const uint8_t[]){0xED, 0x45}, 2);
        }
        bool paged = program / 2 % 2;
        for (struct bench *bench = &one; paged && bench; bench = bench == &one ? &other : NULL)
            z80_map(&bench->cpu, 3, bench->ram, NULL);
        one.cpu.skip_waits = true;
        CHECK(run_beside_steps(&seed, 10), "loop %u", program);
        skipped[paged] += one.cpu.skipped;
    }
    CU_ASSERT(skipped[false] > 250000 && skipped[true] > 250000);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(each_mode_takes_its_address_and_time),
        UNIT_TEST(interrupts_wait_for_ei_and_one_more_instruction),
        UNIT_TEST(a_device_interrupts_straight_after_its_instruction),
        UNIT_TEST(nmi_keeps_iff2_and_retn_restores_it),
        UNIT_TEST(retn_delays_an_interrupt_only_if_it_turns_them_on),
        UNIT_TEST(devices_hear_reti),
        UNIT_TEST(an_interrupt_after_ld_a_i_clears_parity),
        UNIT_TEST(rom_ignores_writes_and_words_wrap),
        UNIT_TEST(code_and_words_cross_pages),
        UNIT_TEST(memory_full_of_prefixes_still_stops),
        UNIT_TEST(random_programs_run_as_they_step),
        UNIT_TEST(random_loops_skip_as_they_step),
    };
    return unit_run(tests, COUNT_OF(tests));
}
