/*
 * The instructions that a stretch of a program runs, and the addresses that it reads. The first
 * tell one loop from another; the second tell apart two loops that one interpreter runs.
 *
 * Both are kept as hashed bits, so a footprint may now and then claim an item that it lacks.
 */
#ifndef EMU_OBSERVE_FOOTPRINT_H
#define EMU_OBSERVE_FOOTPRINT_H

#include "emu/machine.h"

enum {
    FOOTPRINT_WORDS = 1024
};

/* Start with it zeroed. */
struct footprint {
    uint64_t code[FOOTPRINT_WORDS], data[FOOTPRINT_WORDS];
};

/* Each takes the instruction that the machine has just run. */
void footprint_add(struct footprint *footprint, const struct machine *machine,
                   const struct z80_step *step);
bool footprint_has(const struct footprint *footprint, const struct machine *machine,
                   const struct z80_step *step);

void footprint_merge(struct footprint *into, const struct footprint *from);

/* Whether every instruction of `part` is in `whole`. */
bool footprint_code_within(const struct footprint *part, const struct footprint *whole);

/* Whether it holds so much that footprint_has() would often be wrong. */
bool footprint_is_crowded(const struct footprint *footprint);

#endif
