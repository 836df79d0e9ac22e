/*
 * One run of a machine, from its command line to its exit code. A command calls, while each step
 * returns CLI_DONE:
 *
 *     session_prepare(), then disks_open() on `disks`, session_start() and session_drive()
 *
 * and then, whatever happened, session_end() and signals_obey().
 */
#ifndef TOOLS_BOOT_SESSION_H
#define TOOLS_BOOT_SESSION_H

#include "tools/boot/debug/prompt.h"
#include "tools/boot/options.h"
#include "tools/boot/player.h"

/* It points into itself, so do not move it. */
struct session {
    const struct cli_args *args;
    struct session_options options;
    struct script script;
    struct firmware firmware;
    struct disks disks;
    struct emulation emulation;
    struct player player;
    struct prompt prompt;
    bool opened, started; /* the emulation needs closing; its machine exists */
};

/* Reads the options, the script and the ROM. Each of these functions returns an exit code. */
int session_prepare(struct session *session, const struct cli_args *args);

/*
 * Checks the options against the board and the disks, starts the time-out and switches the machine
 * on. It has not run yet: the command may now type through `player`, or change `emulation`.
 */
int session_start(struct session *session);

/* Types the -c lines, follows the script, and hands over to the terminal or to standard input. */
int session_drive(struct session *session);

/* Saves what was asked for, stores the disks and frees everything. `status` is the run's so far. */
int session_end(struct session *session, int status);

#endif
