/*
 * Other programs may change the image whenever the mount does not have it locked, and may replace
 * it at any time. This locks it, and brings the nodes into line with what is there now.
 *
 * A file that nobody has open simply changes. One that is open is superseded: it loses its name to
 * the new file and keeps its contents, and can no longer be written.
 */
#ifndef FUSE_OUTSIDE_H
#define FUSE_OUTSIDE_H

#include "fuse/state.h"

enum image_use {
    TO_WRITE,
    TO_TRY_WRITE, /* without waiting for a busy image */
    TO_READ,
    TO_LIST, /* only the table is wanted, which takes no lock unless it may have changed */
    TO_PEEK, /* the same, but without waiting for a busy image */
};

/*
 * Call it before trusting the volume or a name. Any node may have become an orphan by the time that
 * it returns. -EBUSY if another program keeps the image, and -EIO while it cannot be read.
 */
int outside_lock(struct fs *fs, enum image_use use);

/* Matches the nodes to the volume's table. */
int outside_match_nodes(struct fs *fs);

/*
 * Gives up an open file's changes. Its name goes back to the file on the volume, and its writers
 * get EIO, as if another program had changed it.
 */
void outside_keep_stored(struct fs *fs, struct node *node);

#endif
