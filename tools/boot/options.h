/* The options of `dzfs boot`, which every command that runs a session takes. */
#ifndef TOOLS_BOOT_OPTIONS_H
#define TOOLS_BOOT_OPTIONS_H

#include "tools/boot/emulation.h"

/* A command that takes disks from the user adds DISKS_OPTIONS. */
// clang-format off
#define SESSION_OPTIONS \
    {"clock", 0, "ISO8601", "hold the clock at this time, for repeatable runs"}, \
    {"clock-runs", 0, NULL, "let that clock run, in the machine's time"}, \
    {"command", 'c', "LINE", "type this line; may be repeated"}, \
    {"script", 0, "FILE", "follow this script"}, \
    {"interactive", 'i', NULL, "stay at the terminal after -c or --script"}, \
    {"patience", 0, "SECONDS", "how long a guest must only check for keys to count as waiting"}, \
    {"raw", 0, NULL, "pass every byte both ways, as for XMODEM"}, \
    {"timeout", 0, "SECONDS", "give up after this much real time"}, \
    {"turbo", 0, NULL, "run flat out at a terminal or in a window too"}, \
    {"screenshot", 0, "PNG", "save the screen at the end"}, \
    {"wav", 0, "FILE", "record the sound"}, \
    {"window", 0, NULL, "show the screen and play the sound"}, \
    {"serial-b", 0, "PATH", "connect channel B to a serial port, in place of the disks"}, \
    {"nvram", 0, "FILE", "keep the battery-backed memory in this file"}, \
    {"trace", 0, "WHAT", "show disk, ports or cpu on stderr; commas join them"}, \
    DEBUG_OPTIONS
// clang-format on

struct session_options {
    struct emulation_options emulation;
    const char *script, *screenshot, *nvram; /* paths, or NULL */
    bool scripted;                           /* by -c or --script */
    bool interactive;                        /* at a terminal, from the start or after those */
    bool raw_pipe;                           /* likewise, with --raw and no terminal */
    bool raw;
    bool end_at_crash; /* at a terminal too; a command may set it */
    bool turbo;
    bool trace_disks;
    double patience;
    double timeout; /* or 0 */
};

/* Returns an exit code, having reported any mistake. */
int session_options_parse(struct session_options *options, const struct cli_args *args);

#endif
