/* What lies behind a struct fs. */
#ifndef FUSE_STATE_H
#define FUSE_STATE_H

#include "fuse/editors.h"
#include "fuse/folder.h"
#include "fuse/fs.h"

struct fs {
    dzfs_volume *volume;
    struct fs_config config;
    struct node root;
    struct folder folder;
    struct editors *editors; /* NULL with no_editors */

    bool stale;      /* the volume and the nodes must be read again before they are trusted */
    bool new_table;  /* and another program has changed the table */
    int image_error; /* the last reason why the image could not be read, so as to report it once */
    bool unsynced;
    bool files_waiting; /* some could not be stored, as the image was busy or missing */
    int late_error;     /* from a failure that nobody was waiting for, kept for the next fsync */
};

__attribute__((format(printf, 2, 3))) void state_report(const struct fs *fs, const char *format,
                                                        ...);

#endif
