/* Decides, step by step, when the debugger stops a machine. Addresses are as the CPU sees them. */
#ifndef EMU_OBSERVE_DEBUG_BREAKPOINTS_H
#define EMU_OBSERVE_DEBUG_BREAKPOINTS_H

#include "emu/z80/z80.h"

enum breakpoint_mark {
    MARK_BREAK = 1,      /* stop before the instruction here */
    MARK_WATCH = 2,      /* stop after a write here */
    MARK_WATCH_START = 4 /* the first byte of a watch */
};

enum stop_cause {
    STOP_ASKED, /* from outside this module */
    STOP_STEP,
    STOP_BREAK,
    STOP_WATCH
};

/* Start with it zeroed. */
struct breakpoints {
    uint8_t marks[0x10000];
    uint32_t marked; /* how many addresses are */

    /* The last stop */
    enum stop_cause cause;
    uint16_t writer;        /* for STOP_WATCH: the instruction ... */
    struct z80_write write; /* ... and what it did */

    /* The rest is private. */
    uint32_t steps_left;
    bool enters_handlers;
    bool passing; /* over a call, until it comes back to return_pc with return_sp */
    uint16_t return_pc, return_sp;
    struct z80_handler handler;
    bool resuming; /* the instruction at resume_pc, where it last stopped, is still to run */
    uint16_t resume_pc;
};

void breakpoints_add(struct breakpoints *points, uint16_t address);
void breakpoints_watch(struct breakpoints *points, uint16_t address, uint32_t count);

/* How many bytes the watch that starts at `address` covers. */
uint32_t breakpoints_watch_length(const struct breakpoints *points, uint16_t address);

/* Forgets the breakpoint at an address, and the watch that covers it. False if there is neither. */
bool breakpoints_delete(struct breakpoints *points, uint16_t address);
void breakpoints_clear(struct breakpoints *points);

/* Each says how the machine is to go on from the state of `cpu`. */
void breakpoints_continue(struct breakpoints *points, const struct z80 *cpu);
void breakpoints_step(struct breakpoints *points, const struct z80 *cpu, uint32_t count,
                      bool enter_handlers);
void breakpoints_next(struct breakpoints *points, const struct z80 *cpu);

/* Whether instructions are being counted, so that none may be skipped. */
static inline bool breakpoints_counting(const struct breakpoints *points)
{
    return points->steps_left > 0;
}

/* False while nothing can stop the machine, so that it may run unobserved. */
static inline bool breakpoints_active(const struct breakpoints *points)
{
    return points->marked > 0 || points->steps_left > 0 || points->passing;
}

/* Takes in the step just made. True, with `cause` set, if the machine must stop. */
bool breakpoints_check(struct breakpoints *points, const struct z80 *cpu,
                       const struct z80_step *step);

#endif
