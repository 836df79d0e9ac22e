/* Pictures as PNG files. Each function that returns false has reported why. */
#ifndef TOOLS_HOST_SCREENSHOT_H
#define TOOLS_HOST_SCREENSHOT_H

#include <stdbool.h>

#include "emu/chips/tms9918.h"

/* Whether this build can write PNGs. Ask before a long run that is to end in one. */
bool screenshot_check_support(void);

/* Writes 256x192 pixels, indexed by the chip's colour numbers. A `path` of "-" is stdout. */
bool screenshot_write(const char *path, const struct tms9918_picture *picture);

#endif
