/*
 * A computer: a Z80, a board's chips, and the events that they have scheduled. It has no terminal,
 * window or clock of its own; the host lends them. Given the same host, it runs the same way.
 */
#ifndef EMU_MACHINE_H
#define EMU_MACHINE_H

#include "emu/drives.h"
#include "emu/z80/z80.h"

struct board;
struct machine;
struct tms9918;

enum {
    MACHINE_EVENTS = 4,
    MACHINE_JOYSTICKS = 2,
    MACHINE_TICK_RATE = 60
};

#define MACHINE_NEVER UINT64_MAX

/* Any callback may be NULL. */
struct machine_host {
    void *context;
    void (*print)(void *context, uint8_t byte);
    /* Wall-clock seconds since 1970, with no zone, after `uptime` seconds of running. */
    int64_t (*now)(void *context, uint64_t uptime);
    /* MACHINE_TICK_RATE times a second of machine time, just after any video frame ends. */
    void (*tick)(void *context);
    /* Pairs of samples at AY8912_SAMPLE_RATE. Without this, no sound is computed. */
    void (*play)(void *context, const int16_t *stereo, size_t frames);
    /* With both, the disk controller's serial line leaves the machine. -1 means no byte yet. */
    void (*link_send)(void *context, uint8_t byte);
    int (*link_receive)(void *context);
    /* Called before each instruction, which slows the machine down, and for each port access. */
    void (*trace_instruction)(void *context, const struct z80 *cpu);
    void (*trace_port)(void *context, bool out, uint16_t port, uint8_t value);
};

/* The first member of a board's state. */
struct machine {
    struct z80 cpu;
    const struct board *board;
    struct machine_host host;
    struct drives drives;
    /* The host sets these bits, from the lowest: up, down, left, right, fire. */
    uint8_t joysticks[MACHINE_JOYSTICKS];

    uint32_t clock_hz;
    uint64_t due[MACHINE_EVENTS + 1]; /* the board's events, then the host's tick */
    uint64_t next_due;
    uint64_t busy_until; /* when console output and disk traffic end, as far as is known */
    bool restarted;      /* the guest has run its ROM's start-up again, without a reset */
};

/* Builds a machine and switches it on. `rom` must fit the board. NULL if memory ran out. */
struct machine *machine_create(const struct board *board, const uint8_t *rom, size_t rom_size,
                               const struct machine_host *host, const struct drives *drives);

/* A twin that runs on independently, with the same host and disks until they are changed. */
struct machine *machine_clone(const struct machine *machine);

/* Makes `to`, a machine of the same board, such a twin. */
void machine_copy(struct machine *to, const struct machine *from);

/* Cuts a twin off, so that nothing it does is seen, heard or stored. */
void machine_isolate(struct machine *machine);

void machine_destroy(struct machine *machine);

/* Presses the reset button. Main memory and the clocks keep their contents. */
void machine_reset(struct machine *machine);

/* Runs until cpu.tstates reaches `deadline`. */
void machine_run(struct machine *machine, uint64_t deadline);

/* Runs one step of the CPU, and describes it. */
void machine_step(struct machine *machine, struct z80_step *step);

/* The T-states in one tick. */
uint64_t machine_tick_length(const struct machine *machine);

/* Presses a key now, whether or not the guest is ready. driver.h can wait until it is. */
void machine_press(struct machine *machine, uint8_t key);

/* Names the byte at an address in a way that paging cannot confuse, and that holds in a twin. */
static inline ptrdiff_t machine_offset(const struct machine *machine, uint16_t address)
{
    return z80_locate(&machine->cpu, address) - (const uint8_t *)machine;
}

/* The video chip, or NULL if the board has none. */
const struct tms9918 *machine_video(const struct machine *machine);

#endif
