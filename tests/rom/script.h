/* The little language of entries.txt, which that file describes. */
#ifndef TESTS_ROM_SCRIPT_H
#define TESTS_ROM_SCRIPT_H

#include "tests/rom/rig.h"
#include "tests/rom/symbols.h"

enum {
    MEMORY_SIZE = 0x10000
};

struct script {
    struct rig *rig;
    const struct symbols *symbols;
    bool checked[MEMORY_SIZE]; /* the addresses that a check has looked at */
    char complaint[400];       /* about the first check to fail; empty if none has */
};

/* Carries out each step in `steps`. One that makes no sense ends the test. */
void script_arrange(struct script *script, const char *steps);

/* The same, but NAME=VALUE compares instead of storing. */
void script_check(struct script *script, const char *steps);

/* Notes a failure, unless there has been one already. */
void script_complain(struct script *script, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
