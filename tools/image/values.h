/* Option values that several commands share. Each function returns false after a usage error. */
#ifndef TOOLS_IMAGE_VALUES_H
#define TOOLS_IMAGE_VALUES_H

#include "dzfs/dzfs.h"
#include "tools/cli/command.h"

// clang-format off
#define TYPE_OPTION {"type", 0, "T", "USR, EXE, BIN, BAS, TXT, SC1, FN6, SC2, FN8 or SC3"}
#define LOAD_OPTION {"load", 0, "ADDR", "the load address, in hex"}
// clang-format on

/* Changes to a file's properties. */
struct changes {
    bool has_type, has_load;
    uint8_t type;
    uint16_t load;
    uint8_t set, clear; /* attributes; clearing comes first */
};

/* Reads --type, --load, --attr, --set and --clear, as far as the command has them. */
bool changes_parse(const struct cli_args *args, struct changes *changes);

void changes_apply(const struct changes *changes, struct dzfs_meta *meta);

/* Bytes, or a number with K, M or G, each a power of 1024 with or without B or iB. */
bool size_parse(const struct cli_args *args, const char *text, uint64_t *bytes);

/* The size as people say it: "33 MiB", "1440 KiB" or "66048 bytes". Returns `text`. */
#define SIZE_TEXT 32
char *size_format(uint64_t bytes, char text[SIZE_TEXT]);

#endif
