/* The language of scripts and of the debugger's prompt. See dzfs-script(5). */
#ifndef TOOLS_FORMATS_SCRIPT_H
#define TOOLS_FORMATS_SCRIPT_H

#include "emu/observe/debug/registers.h"
#include "tools/formats/symbols.h"

#include <stdint.h>

enum {
    SCRIPT_SIZE_LIMIT = 4 * 1024 * 1024,
    SCRIPT_LIMIT_SECONDS = 600 /* of machine time for a step, until `limit` changes it */
};

/* In the order that `help` lists them. */
enum step_kind {
    STEP_TYPE,
    STEP_KEYS,
    STEP_TYPEFILE,
    STEP_PRESS,
    STEP_JOYSTICK,
    STEP_EXPECT,
    STEP_WAIT,
    STEP_LIMIT,
    STEP_PATIENCE,
    STEP_LOAD,
    STEP_POKE,
    STEP_CHECK,
    STEP_DUMP,
    STEP_SCREENSHOT,
    STEP_RESET,
    STEP_BREAK,
    STEP_WATCH,
    STEP_DELETE,
    STEP_STEP,
    STEP_STEPI,
    STEP_NEXT,
    STEP_BACK,
    STEP_CONTINUE,
    STEP_REGS,
    STEP_LIST,
    STEP_SETREG,
    STEP_CHECKREG,
    STEP_HELP,
    STEP_QUIT,
    STEP_KINDS
};

struct step {
    enum step_kind kind;
    unsigned line;
    const char *source; /* the line as written */
    char *data;         /* text, bytes or a path, followed by a NUL */
    size_t length;
    bool has_address;
    uint16_t address;
    uint32_t number; /* a count; a register's value; for joystick, 0 or 1 */
    const struct z80_register *reg;
    uint8_t switches;
    double seconds; /* negative if none were given */
};

struct step_syntax {
    const char *name, *operands, *summary;
};

struct script {
    struct textfile text;
    const struct symbols *symbols; /* borrowed; may be NULL */
    struct step *steps;
    size_t count;
};

/*
 * Parses `script->text`, which the caller has read. Returns NULL, or what is wrong with line
 * text.line. Call script_free() either way.
 */
const char *script_parse(struct script *script);

void script_free(struct script *script);

/*
 * Parses one line, which must outlive the step. Returns NULL, or what is wrong. The caller frees
 * step->data either way.
 */
const char *step_parse(struct step *step, const char *line, const struct symbols *symbols);

const struct step_syntax *step_syntax(enum step_kind kind);

/* Reads a plain decimal number of seconds, up to a year. */
bool parse_seconds(const char *text, double *seconds);

#endif
