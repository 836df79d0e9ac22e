/* Writing a disk's files into a host folder. Each function that returns false has reported why. */
#ifndef TOOLS_IMAGE_EXTRACT_H
#define TOOLS_IMAGE_EXTRACT_H

#include "tools/host/clock.h"
#include "tools/image/copies.h"

struct extraction {
    const char *image;
    const char *folder; /* NULL for the current one */
    bool force;         /* replace host files */
    struct clock clock;
    size_t count; /* of files written so far; one may be a manifest */
    struct {
        char name[DZFS_TEXT_SIZE];
        uint32_t hash; /* the same for names that differ only in case */
    } written[DZFS_MAX_FILES + 2];
};

/* Creates the folder if need be. */
bool extract_begin(const struct extraction *job);

/* Whether nothing is in the way of a file of this name. */
bool extract_check(const struct extraction *job, const char *name);

/* Writes a file under its own name, with its time. */
bool extract_file(struct extraction *job, const struct copy *copy);

/* The same, to a path that the user chose: a link is followed, and "-" is standard output. */
bool extract_to(const struct extraction *job, const struct copy *copy, const char *path);

#endif
