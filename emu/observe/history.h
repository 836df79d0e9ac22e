/*
 * The instructions that led to a crash. Recording them as they run would slow every run down, so
 * this keeps two recent copies of the machine instead, and replays from the older when asked.
 */
#ifndef EMU_OBSERVE_HISTORY_H
#define EMU_OBSERVE_HISTORY_H

#include "emu/machine.h"
#include "emu/z80/disassemble.h"

enum {
    HISTORY_LENGTH = 12
};

struct history {
    struct machine *older, *newer;
};

struct trail {
    struct z80_registers regs; /* after the last instruction */
    unsigned count;
    struct trail_entry {
        uint16_t address;
        uint8_t code[Z80_LONGEST_INSTRUCTION];
        uint32_t times; /* above 1 for a repeated instruction, or a run of the same one */
    } entries[HISTORY_LENGTH];
};

/* False if memory ran out. */
bool history_init(struct history *history, const struct machine *machine);
void history_free(struct history *history);

/* Starts again from here. Call it whenever the host has pressed a key or changed the machine. */
void history_restart(struct history *history, const struct machine *machine);

/* Takes a new copy if the last is old. Call it every few ticks. */
void history_update(struct history *history, const struct machine *machine);

/*
 * The last instructions up to now or, with `to_zero`, up to the last arrival at address 0. If the
 * replay goes another way than the machine did, the trail has the registers alone.
 */
struct trail history_trail(struct history *history, const struct machine *machine, bool to_zero);

#endif
