/*
 * Runs Z80 programs on our core, with flat and with paged memory, and on libz80ex, and prints each
 * one's emulated MHz.
 *
 *   cpu-bench TSTATES PROGRAM...   race for that many T-states, and compare the final states
 *   cpu-bench --run PROGRAM        run to the end on our core alone, showing its output
 *   cpu-bench --run-paged PROGRAM  the same, with paged memory
 *
 * Programs are CP/M .COM files that use no BDOS call but 2 and 9, so ZEXDOC and ZEXALL run too. One
 * that writes to SERIAL_PORT gets an interrupt and a byte to read there every 640 T-states.
 */
#include "emu/z80/z80.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <z80ex/z80ex.h>

enum {
    EXIT_PORT = 0,
    BDOS_PORT = 1,
    SERIAL_PORT = 2,
    BYTE_TSTATES = 640,
    LOAD_ADDRESS = 0x100,
    BDOS_ADDRESS = 0xFE00,
    ROUNDS = 3
};

struct rig {
    struct z80 cpu; /* libz80ex leaves its results here too */
    uint8_t ram[0x10000];
    uint8_t pages[Z80_PAGES][Z80_PAGE_SIZE];
    bool verbose, finished, receiving, interrupting;
    uint8_t received;
};

static bool load(struct rig *rig, const char *path)
{
    static const uint8_t page_zero[] = {0xD3, EXIT_PORT, 0x76, 0, 0, 0xC3, 0, BDOS_ADDRESS >> 8};
    static const uint8_t bdos[] = {0xD3, BDOS_PORT, 0xC9};
    memset(rig, 0, sizeof *rig);
    memcpy(rig->ram, page_zero, sizeof page_zero);
    memcpy(rig->ram + BDOS_ADDRESS, bdos, sizeof bdos);
    FILE *file = fopen(path, "rb");
    size_t size = file ? fread(rig->ram + LOAD_ADDRESS, 1, BDOS_ADDRESS - LOAD_ADDRESS, file) : 0;
    if (size == 0)
        fprintf(stderr, "cannot read %s\n", path);
    if (file)
        fclose(file);
    return size > 0;
}

static void print_for_guest(const struct rig *rig)
{
    uint16_t de = rig->cpu.regs.de;
    if ((rig->cpu.regs.bc & 0xFF) == 2)
        putchar(de & 0xFF);
    else
        for (uint16_t at = de; at < UINT16_MAX && z80_peek(&rig->cpu, at) != '$'; at++)
            putchar(z80_peek(&rig->cpu, at));
    fflush(stdout);
}

static uint8_t port_in(void *context, uint16_t port)
{
    (void)port;
    struct rig *rig = context;
    return rig->received += 37;
}

static void port_out(void *context, uint16_t port, uint8_t value)
{
    (void)value;
    struct rig *rig = context;
    if ((port & 0xFF) == BDOS_PORT && rig->verbose)
        print_for_guest(rig);
    rig->finished |= (port & 0xFF) == EXIT_PORT;
    rig->receiving |= (port & 0xFF) == SERIAL_PORT;
}

static uint8_t acknowledge(void *context)
{
    struct rig *rig = context;
    rig->interrupting = false;
    z80_set_int(&rig->cpu, false);
    return 0;
}

/* The end of the stretch after `time`. Both cores use it, so both interrupt at the same times. */
static uint64_t next_stop(const struct rig *rig, uint64_t time, uint64_t limit)
{
    time += rig->receiving ? BYTE_TSTATES : 1000000;
    return time < limit ? time : limit;
}

static void run_mapped(struct rig *rig, uint64_t limit)
{
    struct z80 *cpu = &rig->cpu;
    cpu->bus = (struct z80_bus){rig, port_in, port_out, acknowledge, NULL};
    cpu->regs.pc = LOAD_ADDRESS;
    for (uint64_t stop = 0; stop < limit && !rig->finished;) {
        stop = next_stop(rig, stop, limit);
        z80_run(cpu, stop);
        z80_set_int(cpu, rig->receiving);
    }
}

static void run_flat(struct rig *rig, uint64_t limit)
{
    z80_map_ram(&rig->cpu, rig->ram);
    run_mapped(rig, limit);
}

/* The pages lie in reverse order, so that the core cannot treat them as one block. */
static void run_paged(struct rig *rig, uint64_t limit)
{
    for (unsigned page = 0; page < Z80_PAGES; page++) {
        uint8_t *memory = rig->pages[Z80_PAGES - 1 - page];
        memcpy(memory, &rig->ram[page * Z80_PAGE_SIZE], Z80_PAGE_SIZE);
        z80_map(&rig->cpu, page, memory, memory);
    }
    run_mapped(rig, limit);
    z80_peek_bytes(&rig->cpu, 0, rig->ram, sizeof rig->ram);
}

// NOLINTBEGIN(misc-unused-parameters): libz80ex dictates these signatures
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
static Z80EX_BYTE peer_read(Z80EX_CONTEXT *peer, Z80EX_WORD address, int m1, void *ram)
{
    return ((uint8_t *)ram)[address];
}

static void peer_write(Z80EX_CONTEXT *peer, Z80EX_WORD address, Z80EX_BYTE value, void *ram)
{
    ((uint8_t *)ram)[address] = value;
}

static Z80EX_BYTE peer_in(Z80EX_CONTEXT *peer, Z80EX_WORD port, void *rig)
{
    return port_in(rig, port);
}

static void peer_out(Z80EX_CONTEXT *peer, Z80EX_WORD port, Z80EX_BYTE value, void *rig)
{
    port_out(rig, port, value);
}

static Z80EX_BYTE peer_acknowledge(Z80EX_CONTEXT *peer, void *rig)
{
    return acknowledge(rig);
}
#pragma GCC diagnostic pop
// NOLINTEND(misc-unused-parameters)

static void run_peer(struct rig *rig, uint64_t limit)
{
    Z80EX_CONTEXT *peer = z80ex_create(peer_read, rig->ram, peer_write, rig->ram, peer_in, rig,
                                       peer_out, rig, peer_acknowledge, rig);
    for (int reg = regAF; reg <= regSP; reg++)
        z80ex_set_reg(peer, (Z80_REG_T)reg, 0);
    z80ex_set_reg(peer, regPC, LOAD_ADDRESS);
    uint64_t time = 0;
    for (uint64_t stop = 0; stop < limit && !rig->finished;) {
        stop = next_stop(rig, stop, limit);
        while (time < stop) {
            int spent = rig->interrupting ? z80ex_int(peer) : 0;
            time += (uint64_t)(spent ? spent : z80ex_step(peer));
        }
        while (z80ex_last_op_type(peer) != 0) /* it stops after a prefix; we do not */
            time += (uint64_t)z80ex_step(peer);
        rig->interrupting = rig->receiving;
    }
    rig->cpu.tstates = time;
    rig->cpu.regs.pc = z80ex_get_reg(peer, regPC);
    z80ex_destroy(peer);
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Runs the program afresh, and raises `*best` to its MHz. */
static bool measure(void (*run)(struct rig *, uint64_t), struct rig *rig, const char *path,
                    uint64_t limit, double *best)
{
    if (!load(rig, path))
        return false;
    double start = seconds();
    run(rig, limit);
    double mhz = (double)rig->cpu.tstates / (seconds() - start) / 1e6;
    if (mhz > *best)
        *best = mhz;
    return true;
}

static bool agree(const struct rig *a, const struct rig *b)
{
    return a->cpu.tstates == b->cpu.tstates && a->cpu.regs.pc == b->cpu.regs.pc &&
           memcmp(a->ram, b->ram, sizeof a->ram) == 0;
}

static bool race(const char *path, uint64_t limit)
{
    static struct rig flat, paged, peer;
    double flat_mhz = 0, paged_mhz = 0, peer_mhz = 0;
    for (int round = 0; round < ROUNDS; round++)
        if (!measure(run_flat, &flat, path, limit, &flat_mhz) ||
            !measure(run_paged, &paged, path, limit, &paged_mhz) ||
            !measure(run_peer, &peer, path, limit, &peer_mhz))
            return false;
    const char *differ = "   BUT THE RESULTS DIFFER";
    printf("%-14s dzfs %5.0f MHz   libz80ex %5.0f MHz   %.2f times%s\n", basename(path), flat_mhz,
           peer_mhz, flat_mhz / peer_mhz, agree(&flat, &peer) ? "" : differ);
    printf("%-14s dzfs %5.0f MHz   libz80ex %5.0f MHz   %.2f times, %.0f%% of the flat rate%s\n",
           "  paged", paged_mhz, peer_mhz, paged_mhz / peer_mhz, 100 * paged_mhz / flat_mhz,
           agree(&paged, &peer) ? "" : differ);
    return agree(&flat, &peer) && agree(&paged, &peer);
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: cpu-bench TSTATES PROGRAM... | cpu-bench --run[-paged] PROGRAM\n", stderr);
        return 2;
    }
    bool paged = strcmp(argv[1], "--run-paged") == 0;
    if (paged || strcmp(argv[1], "--run") == 0) {
        static struct rig rig;
        if (!load(&rig, argv[2]))
            return 1;
        rig.verbose = true;
        (paged ? run_paged : run_flat)(&rig, UINT64_MAX);
        return 0;
    }
    bool agreed = true;
    for (int i = 2; i < argc; i++)
        agreed &= race(argv[i], strtoull(argv[1], NULL, 10));
    return agreed ? 0 : 1;
}
