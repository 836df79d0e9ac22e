/*
 * Runs Z80 programs on our core and on libz80ex, and prints each one's emulated MHz.
 *
 *   cpu-bench TSTATES PROGRAM...   race for that many T-states, and compare the final states
 *   cpu-bench --run PROGRAM        run to the end on our core alone, showing its output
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
        for (size_t at = de; at < sizeof rig->ram && rig->ram[at] != '$'; at++)
            putchar(rig->ram[at]);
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

static void run_ours(struct rig *rig, uint64_t limit)
{
    struct z80 *cpu = &rig->cpu;
    cpu->bus = (struct z80_bus){rig, port_in, port_out, acknowledge, NULL};
    z80_map_ram(cpu, rig->ram);
    cpu->regs.pc = LOAD_ADDRESS;
    for (uint64_t stop = 0; stop < limit && !rig->finished;) {
        stop = next_stop(rig, stop, limit);
        z80_run(cpu, stop);
        z80_set_int(cpu, rig->receiving);
    }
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

static bool race(const char *path, uint64_t limit)
{
    static struct rig ours, peer;
    double our_mhz = 0, peer_mhz = 0;
    for (int round = 0; round < ROUNDS; round++)
        if (!measure(run_ours, &ours, path, limit, &our_mhz) ||
            !measure(run_peer, &peer, path, limit, &peer_mhz))
            return false;
    bool agree = ours.cpu.tstates == peer.cpu.tstates && ours.cpu.regs.pc == peer.cpu.regs.pc &&
                 memcmp(ours.ram, peer.ram, sizeof ours.ram) == 0;
    printf("%-14s dzfs %5.0f MHz   libz80ex %5.0f MHz   %.2f times%s\n", basename(path), our_mhz,
           peer_mhz, our_mhz / peer_mhz, agree ? "" : "   BUT THE RESULTS DIFFER");
    return agree;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: cpu-bench TSTATES PROGRAM... | cpu-bench --run PROGRAM\n", stderr);
        return 2;
    }
    if (strcmp(argv[1], "--run") == 0) {
        static struct rig rig;
        if (!load(&rig, argv[2]))
            return 1;
        rig.verbose = true;
        run_ours(&rig, UINT64_MAX);
        return 0;
    }
    bool agree = true;
    for (int i = 2; i < argc; i++)
        agree &= race(argv[i], strtoull(argv[1], NULL, 10));
    return agree ? 0 : 1;
}
