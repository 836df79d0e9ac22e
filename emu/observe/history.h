/*
 * A machine's recent past. Recording each instruction would slow every run down, so this keeps a
 * copy of the machine from every few seconds, with a journal of what reached it afterwards, and
 * replays from one of them when asked.
 */
#ifndef EMU_OBSERVE_HISTORY_H
#define EMU_OBSERVE_HISTORY_H

#include "emu/journal.h"
#include "emu/machine.h"

enum {
    HISTORY_COPIES = 48
};

/* The machine points into it, so do not move it. */
struct history {
    struct machine *machine; /* borrowed */
    /* The machine as it was at some earlier time. Nothing that it does is seen or stored. */
    struct machine *replay;

    struct history_period {
        struct machine *start;
        struct journal journal;
    } periods[HISTORY_COPIES]; /* the oldest first */
    unsigned count;

    unsigned replaying; /* the period that `replay` is in, and how far through its journal */
    size_t taken[JOURNAL_KINDS];
    int64_t clock;
};

/* False if memory ran out. Call history_free() either way. */
bool history_start(struct history *history, struct machine *machine);
void history_free(struct history *history);

/* Forgets the past. Call it after machine_copy() into the machine. */
void history_restart(struct history *history, struct machine *machine);

/* Call it after changing the machine in any way but machine_press(). */
void history_note_change(struct history *history);

/* Takes a new copy if the last is old. Call it every few ticks. */
void history_update(struct history *history);

/* When a period begins. The one after the last begins now. */
uint64_t history_time(const struct history *history, unsigned period);

/* Puts `replay` at the first step that ends at or after `time`, with no observer. */
bool history_seek(struct history *history, uint64_t time);

/*
 * Runs `replay` on, until `deadline`, the present, or its observer's MACHINE_PAUSED. This and
 * history_seek() return false if it has gone another way than the machine did.
 */
bool history_replay(struct history *history, uint64_t deadline);

/*
 * Puts the machine in the state of `replay`, and forgets what came after. Disks stay as they are.
 */
void history_rewind(struct history *history);

#endif
