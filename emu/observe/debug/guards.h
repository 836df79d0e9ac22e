/*
 * Checks on a program that runs under dzOS, for faults that the machine itself would let pass.
 * They watch every step, so only a run that asks for them pays. They print nothing and share
 * nothing, so each thread may have its own.
 */
#ifndef EMU_OBSERVE_DEBUG_GUARDS_H
#define EMU_OBSERVE_DEBUG_GUARDS_H

#include "emu/machine.h"

enum {
    GUARD_FINDINGS_MAX = 32,
    GUARD_TEXT_SIZE = 200
};

/* These are warnings. Running what was never loaded is a crash: MACHINE_IN_UNLOADED_MEMORY. */
enum guard_kind {
    GUARD_SYSTEM_WRITE,
    GUARD_STACK,
    GUARD_VIDEO_TOO_FAST,
    GUARD_UNDRIVEN_PORT,
    GUARD_RET_TO_SHELL,
    GUARD_INTERRUPTS_LEFT,
    GUARD_FRAME_HOOK_LEFT
};

struct guard_finding {
    enum guard_kind kind;
    uint16_t pc;      /* of the program's instruction */
    uint16_t address; /* the byte written, or the port */
};

struct guards {
    /* In order, and one for each kind and instruction. The caller may empty the list. */
    struct guard_finding findings[GUARD_FINDINGS_MAX];
    unsigned finding_count;
    unsigned programs_started;

    /* The rest is private. */
    const struct machine *machine;
    struct z80_handler handler;
    uint16_t entry_sp;  /* as the shell left it for the program */
    uint16_t entry_top; /* the word that it pointed to */
    uint16_t prompt;    /* where the running program should end; 0 once it has */
    uint8_t entry_im, entry_i;
    bool stack_reported;
    bool in_call;
    uint16_t call_pc;            /* where the program last entered the system ... */
    uint16_t given[3], found[3]; /* ... with these in DE, HL and IX; and as it had got them */
    uint16_t run_start, run_end; /* the system's latest stretch of writes to free memory */
    bool misused;
    struct guard_finding misuse;
    uint8_t loaded[0x10000 / 8];
};

/*
 * Makes the guards the observer of a machine that runs dzOS, and forgets all that they knew. Call
 * it at a reset or at the shell's prompt, and again after machine_copy() into the machine.
 */
void guards_start(struct guards *guards, struct machine *machine);

/* Tells them of bytes that the host has stored. */
void guards_note_load(struct guards *guards, uint16_t address, size_t count);

/* A stable name for the kind, such as "stack-overrun". */
const char *guard_code(enum guard_kind kind);

/* A sentence on what happened, and the way out. Returns `text`. */
const char *guard_describe(const struct guard_finding *finding, char text[GUARD_TEXT_SIZE]);

#endif
