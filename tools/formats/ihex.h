/* Intel HEX, as assemblers and EPROM programmers write it. */
#ifndef TOOLS_FORMATS_IHEX_H
#define TOOLS_FORMATS_IHEX_H

#include "tools/formats/textfile.h"

#include <stdint.h>

/* Whether text starts with a record. */
bool ihex_detect(const char *text);

/*
 * Stores the records in `memory`, leaving gaps alone, and sets `*size` to the end of the highest.
 * Returns NULL, or what is wrong with line text->line.
 */
const char *ihex_parse(struct textfile *text, uint8_t *memory, size_t room, size_t *size);

#endif
