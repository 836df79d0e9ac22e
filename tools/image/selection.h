/* The files on an image that a command's patterns pick. */
#ifndef TOOLS_IMAGE_SELECTION_H
#define TOOLS_IMAGE_SELECTION_H

#include "tools/image/image.h"

enum selection_flag {
    SELECT_HIDDEN = 1,  /* wildcards, and no pattern at all, pick hidden files too */
    SELECT_DELETED = 2, /* and deleted ones */
    SELECT_QUIETLY = 4, /* a pattern may pick nothing */
};

struct selection {
    struct dzfs_stat *files; /* in table order, each once; free() it */
    size_t count;
};

/*
 * With no patterns, picks everything. One that is a file's exact name picks that file alone.
 * Returns false after reporting each that picks nothing.
 */
bool select_matching(const struct image *image, const char *const *patterns, size_t count,
                     unsigned flags, struct selection *selection);

/* The same, for the operands after the image. */
bool select_files(const struct image *image, unsigned flags, struct selection *selection);

#endif
