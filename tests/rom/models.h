/* The three dastaZ80s that have a built-in ROM. */
#ifndef TESTS_ROM_MODELS_H
#define TESTS_ROM_MODELS_H

#include "emu/board.h"

struct model {
    char mark; /* '1' to '3' */
    const struct board *board;
    const char *include;   /* its include file, from the project's root */
    const char *real_dzos; /* the file name of the release with the same addresses */
};

enum {
    MODELS = 3
};

extern const struct model mark1, mark2, mark3;
extern const struct model *const models[MODELS];

#endif
