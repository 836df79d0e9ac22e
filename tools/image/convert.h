/* --convert: BASIC listings and Intel HEX on their way to a disk, and listings on the way back. */
#ifndef TOOLS_IMAGE_CONVERT_H
#define TOOLS_IMAGE_CONVERT_H

#include "tools/formats/basic_dialect.h"
#include "tools/image/source.h"

// clang-format off
#define BASIC_OPTION {"basic", 0, "INTERPRETER", "take BASIC's keywords from this file"}
#define CONVERT_IN_OPTIONS \
    {"convert", 0, NULL, "tokenise BASIC listings, and turn Intel HEX into binary"}, BASIC_OPTION
#define CONVERT_OUT_OPTIONS {"convert", 0, NULL, "list BASIC programs as text"}, BASIC_OPTION
// clang-format on

/* Each function that returns false has reported why. */
struct converter {
    bool enabled;
    const char *wanted; /* --basic, if it is no host file and so must name one on the disk */
    bool has_dialect;
    struct basic_dialect dialect;
};

/*
 * Reads --convert and --basic, before any image is opened. With `always`, the command has no
 * --convert because it always converts. Returns an exit code.
 */
int converter_start(struct converter *converter, const struct cli_args *args, bool always);

/*
 * Converts the checked sources that are listings or HEX, and sets their type and load address. The
 * keywords may come from an interpreter among them, or on `volume`, which may be NULL.
 */
bool convert_sources(struct converter *converter, struct sources *sources, dzfs_volume *volume);

/* If `*data`, a file of the image's, is a BASIC program, frees it and puts its listing there. */
bool convert_to_text(struct converter *converter, const struct image *image,
                     const struct dzfs_stat *file, uint8_t **data, size_t *size);

#endif
