/* The language of `dzfs boot --script`, read whole before anything runs. See dzfs-boot(1). */
#ifndef TOOLS_FORMATS_SCRIPT_H
#define TOOLS_FORMATS_SCRIPT_H

#include "tools/formats/textfile.h"

#include <stdint.h>

enum {
    SCRIPT_SIZE_LIMIT = 4 * 1024 * 1024
};

enum step_kind {
    STEP_TYPE,
    STEP_KEYS,
    STEP_PRESS,
    STEP_EXPECT,
    STEP_WAIT,
    STEP_LIMIT,
    STEP_LOAD,
    STEP_POKE,
    STEP_CHECK,
    STEP_DUMP,
    STEP_SCREENSHOT,
    STEP_JOYSTICK,
    STEP_RESET
};

struct step {
    enum step_kind kind;
    unsigned line;
    const char *source; /* the line as written */
    char *data;         /* text, bytes or a path, followed by a NUL */
    size_t length;
    uint16_t address;
    uint32_t number; /* dump: a count of bytes; joystick: 0 or 1 */
    uint8_t switches;
    double seconds; /* negative if none were given */
};

struct script {
    struct textfile text;
    struct step *steps;
    size_t count;
};

/*
 * Parses `script->text`, which the caller has read. Returns NULL, or what is wrong with line
 * text.line. Call script_free() either way.
 */
const char *script_parse(struct script *script);

void script_free(struct script *script);

/* Reads a plain decimal number of seconds, up to a year. */
bool parse_seconds(const char *text, double *seconds);

#endif
