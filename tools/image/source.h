/*
 * Host files on their way to a disk. All are checked before any is stored, and only those that
 * cannot be read twice are held in memory. Functions that return bool report their own errors.
 */
#ifndef TOOLS_IMAGE_SOURCE_H
#define TOOLS_IMAGE_SOURCE_H

#include "tools/host/clock.h"
#include "tools/image/image.h"
#include "tools/image/values.h"

struct source {
    char *path;                         /* "-" for standard input */
    char *name;                         /* on the disk */
    struct changes changes;             /* to what dzfs_guess_meta() says */
    struct dzfs_time created, modified; /* year 0: the host file's time */
    bool listed;                        /* a .bin is a program, as it is to makeimgfile */
    bool replaces;                      /* the disk has a file of this name */

    /* Set by sources_check(). */
    time_t host_time;
    uint8_t *held; /* what a pipe gave */
    size_t held_size;
};

struct sources {
    const char *image; /* for messages */
    struct clock clock;
    struct source *items;
    size_t count;
};

/* Add a file as `name`, or with NULL as its own, less the extension if `bare`. NULL on error. */
struct source *sources_add(struct sources *sources, const char *path, const char *name, bool bare);

/* Check every name, and that every file can be read and is small enough. */
bool sources_check(struct sources *sources);

/* Check that `needed` new files fit on a disk with `room` of its `slots` free. */
bool sources_fit(const struct sources *sources, size_t needed, uint32_t room, uint32_t slots);

/* Store one checked file, with dzfs_write()'s flags. */
bool source_store(const struct sources *sources, const struct source *source, dzfs_volume *volume,
                  unsigned flags);

void sources_free(struct sources *sources);

#endif
