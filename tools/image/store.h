/* Adding files to a disk that may have others already, as `put` and `cp` do. */
#ifndef TOOLS_IMAGE_STORE_H
#define TOOLS_IMAGE_STORE_H

#include "tools/image/source.h"

/*
 * Stores checked sources, replacing files only under -f, and warns of any that would not work on
 * the machine. If one is refused, none is stored. Returns an exit code.
 */
int store_sources(const struct image *image, struct sources *sources);

#endif
