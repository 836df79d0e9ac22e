/*
 * Files on their way to a disk. All are checked before any is stored. An ordinary file is read when
 * its turn comes; one that could keep us waiting, such as a pipe, is read before the image is
 * locked. Functions that return bool report their own errors.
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
    bool listed;                        /* it comes from a list, where any .bin is a program */
    bool replaces;                      /* the disk has a file of this name */

    /* Set by sources_check(). */
    time_t host_time;
    uint8_t *data; /* NULL if it is to be read later */
    size_t size;
};

struct sources {
    const char *image; /* for messages */
    struct clock clock;
    bool converting;  /* read every file at once, and leave its size to be checked later */
    bool from_folder; /* the user did not name each file */
    struct source *items;
    size_t count;
};

/* Add a file as `name`, or with NULL as its own, less the extension if `bare`. NULL on error. */
struct source *sources_add(struct sources *sources, const char *path, const char *name, bool bare);

void sources_drop_last(struct sources *sources);

/* Whether its path or its name ends so, such as ".bas", in either case. */
bool source_has_extension(const struct source *source, const char *extension);

/* Whether it is named as a listing or as Intel HEX, which --convert makes smaller. */
bool source_may_shrink(const struct source *source);

/* Check every name, and that every file can be read and is small enough. */
bool sources_check(struct sources *sources);

/* Checks the sizes of the files that have been read. */
bool sources_check_sizes(const struct sources *sources);

/* Gives a source a copy of these bytes, in place of its file's. */
bool source_set_data(struct source *source, const void *data, size_t size);

/* The properties that a source which has been read will have on the disk. */
void source_describe(const struct sources *sources, const struct source *source,
                     struct dzfs_meta *meta);

/* Check that `needed` new files fit on a disk with `room` of its `slots` free. */
bool sources_fit(const struct sources *sources, size_t needed, uint32_t room, uint32_t slots);

/* Store one checked file, with dzfs_write()'s flags. */
bool source_store(const struct sources *sources, const struct source *source, dzfs_volume *volume,
                  unsigned flags);

void sources_free(struct sources *sources);

#endif
