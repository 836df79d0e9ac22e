/*
 * Files read from an image into memory. A command then closes the image before it does anything
 * that could wait: writing to a pipe, to a mount or to another image.
 */
#ifndef TOOLS_IMAGE_COPIES_H
#define TOOLS_IMAGE_COPIES_H

#include "tools/image/convert.h"
#include "tools/image/selection.h"

struct copy {
    struct dzfs_stat file;
    uint8_t *data; /* free() it; NULL if the file could not be read */
    size_t size;   /* the file's, or its listing's */
};

struct copies {
    struct copy *items; /* in table order */
    size_t count;
};

/*
 * Reads one file, through `converter` unless that is NULL. It warns if dzOS may have misplaced the
 * file's last sector. False after reporting an error.
 */
bool copy_read(struct copy *copy, const struct image *image, const struct dzfs_stat *file,
               struct converter *converter);

/* The same for a selection. It goes on past a file that it cannot read. */
bool copies_read(struct copies *copies, const struct image *image,
                 const struct selection *selection, struct converter *converter);

/* NULL if there is no such file. */
const struct copy *copies_find(const struct copies *copies, const char *name);

void copies_free(struct copies *copies);

#endif
