/*
 * Starting a program from the shell, and noticing its end. The console shows nothing before the
 * program's first instruction, or after its last.
 */
#ifndef TOOLS_BOOT_RUN_LAUNCH_H
#define TOOLS_BOOT_RUN_LAUNCH_H

#include "tools/boot/player.h"

enum {
    LAUNCH_LINE_LENGTH = 62 /* the most that the shell takes */
};

/* The caller fills in the first part, and zeroes the rest. */
struct launch {
    struct player *player;
    const struct script *script;
    const struct firmware *firmware;
    char command[LAUNCH_LINE_LENGTH + 1];
    uint16_t entry;
    const char
        *basic_program;   /* unless NULL, the command starts BASIC, which is to run this file */
    uint16_t basic_ready; /* where that interpreter is about to print "Ok" */
    bool pause;           /* stop for the debugger once the program has started */
    bool stay;            /* its end does not end the run, since a script has more to do */

    /* The emulation's own settings, which are put aside until the program starts. */
    FILE *stream;
    bool real_time, traces_instructions;

    uint16_t prompt;
    bool started, ended;
    bool basic_failed; /* the BASIC program ended with an error */
    uint8_t status;    /* register A at the return to the shell */
};

/*
 * Boots, types the command, and returns once the program has started. Its end then makes the
 * emulation quit, unless it is to stay. False means that the run is over, with the exit code in the
 * player.
 */
bool launch_start(struct launch *launch);

/*
 * For a guest that seems to want a key: whether it is BASIC looking for Break, as in 10 GOTO 10,
 * and not at the question mark of an INPUT.
 */
bool launch_basic_is_looping(const struct launch *launch);

#endif
