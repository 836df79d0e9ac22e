/*
 * The CPU's doings as lines of text: for --trace, the debugger and the report of a crash. `symbols`
 * may be NULL.
 */
#ifndef TOOLS_GUEST_TRACE_H
#define TOOLS_GUEST_TRACE_H

#include "emu/observe/debug/trail.h"
#include "tools/formats/symbols.h"

#include <stdio.h>

enum {
    TRACE_PLACE_SIZE = SYMBOL_NAME_MAX + sizeof "FFFF <+FFFF>"
};

/* An address with its name, if it has one: "4431 <loop+3>". Returns `text`. */
const char *trace_place(const struct symbols *symbols, uint16_t address,
                        char text[TRACE_PLACE_SIZE]);

/* The lines of --trace, on stderr. */
void trace_instruction(const struct z80 *cpu, const struct symbols *symbols);
void trace_port(bool out, uint16_t port, uint8_t value);

/* One line of a listing. Returns the instruction's length. */
unsigned instruction_print(FILE *stream, const struct z80 *cpu, uint16_t address,
                           const struct symbols *symbols);

/* All the registers, the flags and the time, in two lines. */
void registers_print(FILE *stream, const struct z80 *cpu);

/* The registers, and the instructions that led to them. */
void trail_print(FILE *stream, const struct trail *trail, const struct symbols *symbols);

#endif
