/* Answers about a machine's past, found by replaying its history. */
#ifndef EMU_OBSERVE_DEBUG_TRAIL_H
#define EMU_OBSERVE_DEBUG_TRAIL_H

#include "emu/observe/guest_state.h"
#include "emu/observe/history.h"
#include "emu/z80/disassemble.h"

enum {
    TRAIL_LENGTH = 12
};

/* The last instructions before some moment, without the interrupts that came and went. */
struct trail {
    uint64_t time;
    struct z80_registers regs; /* after the last instruction */
    bool left_program;         /* that was the program's last, and the machine has run on since */
    uint16_t last_address;
    unsigned count;
    struct trail_entry {
        uint16_t address;
        uint8_t code[Z80_LONGEST_INSTRUCTION];
        uint32_t times; /* above 1 for a repeated instruction, or a run of NOPs */
    } entries[TRAIL_LENGTH];
};

/*
 * How the guest came to be in `state`. After a crash in a program under dzOS, the trail has only
 * that program's instructions, and ends where control left it. Otherwise it ends now.
 * If the past cannot be replayed, it has only the registers.
 */
struct trail trail_find(struct history *history, enum guest_state state);

/*
 * Puts the history's replay `count` instructions before `time`, passing over interrupt handlers.
 * Returns how many it went back: fewer if the history starts there, and 0 if it cannot be replayed.
 */
uint32_t trail_go_back(struct history *history, uint64_t time, uint32_t count);

#endif
