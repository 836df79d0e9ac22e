/* The debugger's prompt, which takes the steps of a script one at a time from standard input. */
#ifndef TOOLS_BOOT_DEBUG_PROMPT_H
#define TOOLS_BOOT_DEBUG_PROMPT_H

#include "tools/boot/debug/line_editor.h"
#include "tools/boot/player.h"

/* The emulation points to it, so do not move it. Start with it zeroed. */
struct prompt {
    struct player player; /* its own, since it interrupts another at work */
    struct line_editor *editor;
    bool at_terminal;
    bool greeted;
    int status; /* an exit code, for the first failure; at a terminal, failures do not count */
    char repeat[LINE_INPUT_SIZE]; /* what an empty line does */
};

/*
 * From now on, the prompt comes up whenever the guest stops, and with `at_faults` after a crash or
 * a guard's warning too. It returns to whoever was running the guest once that may go on.
 */
void prompt_attach(struct prompt *prompt, struct emulation *emulation, bool at_faults);

/* For commands from a pipe or a file: follows the rest of them, as a script would be followed. */
void prompt_follow_input(struct prompt *prompt);

void prompt_close(struct prompt *prompt);

#endif
