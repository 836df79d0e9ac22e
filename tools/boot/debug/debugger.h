/*
 * Runs a machine under its breakpoints, guards and traps, and says on stderr why it has stopped.
 *
 * Going back does not move the machine. The debugger looks at a replay instead, and going forward
 * runs that replay until it has caught up, so nothing is printed or stored twice. Only a change to
 * the past makes it the present.
 */
#ifndef TOOLS_BOOT_DEBUG_DEBUGGER_H
#define TOOLS_BOOT_DEBUG_DEBUGGER_H

#include "emu/observe/debug/breakpoints.h"
#include "emu/observe/debug/guards.h"
#include "emu/observe/guest_state.h"
#include "emu/observe/history.h"
#include "tools/boot/debug/options.h"
#include "tools/guest/console.h"

/* The machine points into it, so do not move it. */
struct debugger {
    struct machine *machine; /* these three are borrowed */
    const struct debug_options *options;
    struct console *console;

    struct history history;
    struct breakpoints points;
    bool stopped;
    bool in_past;
    bool stops_at_faults; /* someone is there to look at a crash or a guard's warning */
    uint16_t next_listed; /* where a `list` with no address starts */

    struct guards guards;
    struct machine_observer guards_observer; /* empty without --check */
    unsigned findings_shown;
    bool hit; /* the breakpoints have asked for a stop */

    struct trap {
        uint16_t address;
        void (*call)(void *context); /* NULL if the entry is free */
        void *context;
    } traps[MACHINE_TRAPS];
};

/* False if memory ran out. Call debugger_free() either way. */
bool debugger_init(struct debugger *debugger, struct machine *machine,
                   const struct debug_options *options, struct console *console);
void debugger_free(struct debugger *debugger);

/*
 * Call these around each run of the machine. A run that ends in GUEST_STOPPED may only have met a
 * trap or a warning, so it is `stopped` that says whether the guest may go on.
 */
void debugger_before_run(struct debugger *debugger);
void debugger_after_run(struct debugger *debugger, enum guest_state state);

/* While `in_past`, run this instead of the machine. It goes on until a stop or the present. */
void debugger_catch_up(struct debugger *debugger);

/* The machine as the user sees it: the real one, or the replay. */
const struct machine *debugger_view(const struct debugger *debugger);

/* Stops the guest where it is, unless it is stopped already. */
void debugger_stop(struct debugger *debugger);

/* Stops it if it stands at a breakpoint, which no step has brought it to. */
void debugger_check_here(struct debugger *debugger);

/* Stops it at an earlier time, or else where it is. */
void debugger_stop_at(struct debugger *debugger, uint64_t time);

/* Stops it `count` instructions earlier. Returns how many it could go back. */
uint32_t debugger_back(struct debugger *debugger, uint32_t count);

/* Makes the state that the user sees the machine's own. True if that has turned its clock back. */
bool debugger_adopt_view(struct debugger *debugger);

/* Call it after machine_reset(). */
void debugger_note_reset(struct debugger *debugger);

/* See emulation_trap(). */
void debugger_trap(struct debugger *debugger, struct trap trap);

/* Lets a message on stderr start on a line of its own, without changing captured output. */
void debugger_begin_message(const struct debugger *debugger);

#endif
