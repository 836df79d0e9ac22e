/*
 * A computer: a Z80, a board's chips, and the events that they have scheduled. It has no terminal,
 * window or clock of its own; the host lends them. Given the same host, it runs the same way.
 */
#ifndef EMU_MACHINE_H
#define EMU_MACHINE_H

#include "emu/drives.h"
#include "emu/journal.h"
#include "emu/z80/z80.h"

struct board;
struct machine;
struct tms9918;
struct tms9918_picture;

enum {
    MACHINE_EVENTS = 4,
    MACHINE_JOYSTICKS = 2,
    MACHINE_TRAPS = 4,
    MACHINE_TICK_RATE = 60
};

#define MACHINE_NEVER UINT64_MAX

/* Why a run has returned before its deadline. */
enum machine_stop {
    MACHINE_RUNNING,
    MACHINE_PAUSED,      /* by the observer, as at a breakpoint */
    MACHINE_IN_ROM_COPY, /* this and the rest are crashes */
    MACHINE_IN_ROM_GAP,
    MACHINE_RESTARTED,
    MACHINE_IN_UNLOADED_MEMORY
};

/* What a guest can get away with here, but not on the real chips. */
enum machine_misuse {
    MISUSE_VIDEO_TOO_FAST,
    MISUSE_UNDRIVEN_PORT
};

/* Checks a running machine, for the guards and the debugger. Either callback may be NULL. */
struct machine_observer {
    void *context;
    /*
     * Called after each step, which slows the machine down. It may read memory, the time and all
     * registers but A, F and R. The passes of a loop that only waits may be left out.
     */
    enum machine_stop (*step)(void *context, const struct z80 *cpu, const struct z80_step *step);
    /* Called during the instruction at fault, so before `step`. */
    void (*misuse)(void *context, enum machine_misuse misuse, uint16_t port);
    /* A JP, CALL, RST or RET that lands on one of these pauses the machine. That costs no speed. */
    uint16_t traps[MACHINE_TRAPS];
    unsigned trap_count;
};

/* Any callback may be NULL. */
struct machine_host {
    void *context;
    void (*print)(void *context, uint8_t byte);
    /* Wall-clock seconds since 1970, with no zone, after `uptime` seconds of running. */
    int64_t (*now)(void *context, uint64_t uptime);
    /* As each video frame ends; with no video, MACHINE_TICK_RATE times a second of machine time. */
    void (*tick)(void *context);
    /* Pairs of samples at AY8912_SAMPLE_RATE. Without this, no sound is computed. */
    void (*play)(void *context, const int16_t *stereo, size_t frames);
    /* With both, the disk controller's serial line leaves the machine. -1 means no byte yet. */
    void (*link_send)(void *context, uint8_t byte);
    int (*link_receive)(void *context);
    /* Called before each instruction, which slows the machine down, and for each port access. */
    void (*trace_instruction)(void *context, const struct z80 *cpu);
    void (*trace_port)(void *context, bool out, uint16_t port, uint8_t value);
    /* If lent, the video chip draws here a line at a time. It holds a whole frame at each tick. */
    struct tms9918_picture *picture;
};

/* The first member of a board's state. */
struct machine {
    struct z80 cpu;
    const struct board *board;
    struct machine_host host;
    struct machine_observer observer; /* the host may change it between runs */
    struct journal *journal;          /* where keys and clock readings are recorded, or NULL */
    struct drives drives;
    /* The host sets these bits, from the lowest: up, down, left, right, fire. */
    uint8_t joysticks[MACHINE_JOYSTICKS];

    uint32_t clock_hz;
    uint64_t due[MACHINE_EVENTS + 1]; /* the board's events, then the host's tick */
    uint64_t next_due;
    uint64_t busy_until;   /* when console output and disk traffic end, as far as is known */
    bool restarted;        /* the guest has run its ROM's start-up again, without a reset */
    bool has_printed;      /* since the last reset, so its ROM has finished starting up */
    bool entered_rom_copy; /* for wild_jumps.c */
    bool reset_wanted;     /* set by a board's event */
    /* Set by the step that ends a run early. Whoever acts on it puts MACHINE_RUNNING back. */
    enum machine_stop stop;
};

/* Builds a machine and switches it on. `rom` must fit the board. NULL if memory ran out. */
struct machine *machine_create(const struct board *board, const uint8_t *rom, size_t rom_size,
                               const struct machine_host *host, const struct drives *drives);

/* A copy that runs on independently, with the same host and disks until they are changed. */
struct machine *machine_clone(const struct machine *machine);

/* Makes `to`, a machine of the same board, such a copy. */
void machine_copy(struct machine *to, const struct machine *from);

/* Cuts a copy off, so that nothing it does is seen, heard or stored. */
void machine_isolate(struct machine *machine);

void machine_destroy(struct machine *machine);

/* Presses the reset button. Main memory and the clocks keep their contents. */
void machine_reset(struct machine *machine);

/* Runs until cpu.tstates reaches `deadline`, or until a step sets `stop`. */
void machine_run(struct machine *machine, uint64_t deadline);

/* Runs one step of the CPU, and describes it. It may set `stop`. */
void machine_step(struct machine *machine, struct z80_step *step);

/* The T-states in one tick. */
uint64_t machine_tick_length(const struct machine *machine);

/* Presses a key now, whether or not the guest is ready. driver.h can wait until it is. */
void machine_press(struct machine *machine, uint8_t key);

/* Names the byte at an address in a way that paging cannot confuse, and that holds in a copy. */
static inline ptrdiff_t machine_offset(const struct machine *machine, uint16_t address)
{
    return z80_locate(&machine->cpu, address) - (const uint8_t *)machine;
}

/* For boards: the host's time, for the clock chips. */
static inline int64_t machine_now(const struct machine *machine)
{
    const struct machine_host *host = &machine->host;
    uint64_t time = machine->cpu.tstates;
    int64_t now = host->now ? host->now(host->context, time / machine->clock_hz) : 0;
    if (machine->journal)
        journal_add(machine->journal, JOURNAL_CLOCK, time, now);
    return now;
}

/* For boards: tells the observer, if there is one. */
static inline void machine_report_misuse(const struct machine *machine, enum machine_misuse misuse,
                                         uint16_t port)
{
    if (machine->observer.misuse)
        machine->observer.misuse(machine->observer.context, misuse, port);
}

/* The video chip, or NULL if the board has none. */
const struct tms9918 *machine_video(const struct machine *machine);

#endif
