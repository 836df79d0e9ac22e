/* Giving a file new contents, by the cheapest way that is safe. */
#ifndef DZFS_VOLUME_REPLACE_H
#define DZFS_VOLUME_REPLACE_H

#include "dzfs/volume/volume.h"

struct replacement {
    uint32_t slot;
    enum {
        REPLACE_IN_PLACE,     /* one content is the start of the other */
        REPLACE_AT_HOME,      /* the old content is elsewhere, so the file's own block is free */
        REPLACE_THROUGH_SPARE /* neither, so the new content is parked in a spare block first */
    } method;
    bool has_old; /* `old` holds the whole of the present content */
    uint8_t old[DZFS_FILE_MAX];
};

/* Choose the method, or refuse. With `data` NULL, it plans for any content of that size. */
int dzfs_replace_plan(const dzfs_volume *volume, uint32_t slot, const void *data, size_t size,
                      struct replacement *plan);

/* Give the slot `entry` and `data`. */
int dzfs_replace(dzfs_volume *volume, const struct replacement *plan, struct entry entry,
                 const void *data);

#endif
