/*
 * Standard input for the debugger's prompt. It is read a byte at a time, so that what is typed for
 * the guest is left for the guest, and a signal or the time-out ends any wait.
 */
#ifndef TOOLS_BOOT_DEBUG_LINE_INPUT_H
#define TOOLS_BOOT_DEBUG_LINE_INPUT_H

#include <stdint.h>

enum {
    LINE_INPUT_SIZE = 4096
};

enum line_result {
    LINE_READ,
    LINE_TOO_LONG,
    LINE_CANCELLED, /* by Ctrl-C */
    LINE_RESET,     /* Ctrl-] r */
    LINE_END        /* the end of input, a signal, or Ctrl-] q */
};

/* Reads a line from a pipe or a file. */
enum line_result line_input_read(char line[LINE_INPUT_SIZE]);

/* Reads one byte from a raw terminal. Any result but LINE_READ ends the line instead. */
enum line_result line_input_key(uint8_t *key);

#endif
