/*
 * Every file that dzfs writes on the host, other than an image, is written here. So that a slip of
 * the operands cannot destroy a disk, it never replaces a disk image, a block device or a card's
 * _disks.cfg. A terminal or a pipe is simply written to.
 *
 * Functions return NULL, or the cause of a failure, to be printed after the path and a colon. That
 * text lasts until the next call.
 */
#ifndef TOOLS_HOST_OUTFILE_H
#define TOOLS_HOST_OUTFILE_H

#include <stdbool.h>
#include <stdio.h>
#include <time.h>

/* What to do if the file exists. */
enum outfile_existing {
    OUTFILE_KEEP,    /* fail */
    OUTFILE_REPLACE, /* unless it is read-only */
    OUTFILE_FORCE
};

struct outfile {
    const char *path;
    enum outfile_existing existing;
    const char *extension;  /* unless NULL, only a file named so, such as ".png", is replaced */
    bool untrusted_name;    /* the user did not type it: follow no link, and write to no pipe */
    bool is_card_list;      /* _disks.cfg is what is meant */
    bool durable;           /* sync it */
    const time_t *modified; /* NULL for now */
};

/* Whether writing would be refused. Ask before a long run; the functions below check again. */
const char *outfile_check(const struct outfile *file);

/* Writes a whole file. After a failure or a signal, there is the old file or the new, whole. */
const char *outfile_write(const struct outfile *file, const void *data, size_t size);

/* Opens the file, emptied, for output that grows during a run. The caller closes `*stream`. */
const char *outfile_open(const struct outfile *file, FILE **stream);

#endif
