/*
 * Finds the commands in the bytes from a real cable. The protocol has no framing or checksum, so
 * after a pause in mid-command the next bytes may be the rest of it, or come from a machine that
 * has been reset. One thing tells them apart: a machine sends a whole command and then waits.
 *
 * So after such a pause, or a byte that is no command, the line is in doubt. Bytes are then
 * gathered until the next pause, and judged together. It has no clock, and does no I/O.
 */
#ifndef TOOLS_SERVE_FRAMER_H
#define TOOLS_SERVE_FRAMER_H

#include "emu/chips/asmdc.h"

enum {
    FRAMER_PAUSE_MILLISECONDS = 100, /* as in the firmware */
    FRAMER_STALL_MILLISECONDS = 1000
};

/* Fill in the first five members, and zero the rest. */
struct framer {
    struct asmdc *asmdc; /* says what the commands are */
    void *context;
    void (*run)(void *context, const uint8_t *bytes, size_t count); /* one whole command */
    void (*dropped)(void *context, uint8_t code, size_t count);     /* one that was cut short */
    void (*ignored)(void *context, size_t count);                   /* noise */

    uint8_t command[ASMDC_LONGEST_COMMAND]; /* as much of it as has come */
    size_t length;
    bool abandoned; /* it will not be run, but its remaining bytes may still come */

    unsigned doubt; /* how many more good exchanges it takes to trust the line again */
    uint8_t burst[4 * ASMDC_LONGEST_COMMAND];
    size_t burst_length; /* it may exceed the room */
};

void framer_receive(struct framer *framer, uint8_t byte);

/* The line has been silent for FRAMER_PAUSE_MILLISECONDS; and then for the longer time. */
void framer_pause(struct framer *framer);
void framer_stall(struct framer *framer);

#endif
