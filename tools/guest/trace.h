/* The CPU's doings as lines on stderr: for --trace, and for the report of a crash. */
#ifndef TOOLS_GUEST_TRACE_H
#define TOOLS_GUEST_TRACE_H

#include "emu/observe/history.h"

/* These two fit struct machine_host. */
void trace_instruction(void *context, const struct z80 *cpu);
void trace_port(void *context, bool out, uint16_t port, uint8_t value);

/* The registers, and the instructions that led to them. */
void trace_trail(const struct trail *trail);

#endif
