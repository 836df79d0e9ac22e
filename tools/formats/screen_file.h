/* What dzOS's picture and font files look like once they are in the video chip. */
#ifndef TOOLS_FORMATS_SCREEN_FILE_H
#define TOOLS_FORMATS_SCREEN_FILE_H

#include <stddef.h>
#include <stdint.h>

#include "emu/chips/tms9918.h"

struct screen_format;

/* The format of a file type, "SC1", "SC2", "SC3", "FN6" or "FN8" in either case; else NULL. */
const struct screen_format *screen_format_find(const char *type);

/* Draws a picture file as `loadscr` shows it, or a font as a chart of its characters. */
void screen_file_render(const struct screen_format *format, const uint8_t *data, size_t size,
                        struct tms9918_picture *picture);

#endif
