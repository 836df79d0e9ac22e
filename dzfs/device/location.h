/* Where an image's bytes are. For a loop device that is its backing file, so the two are one. */
#ifndef DZFS_DEVICE_LOCATION_H
#define DZFS_DEVICE_LOCATION_H

#include <stdbool.h>
#include <stdint.h>

struct dzfs_location {
    char *path;
    char *loop;     /* the loop device that led to `path`, or NULL */
    uint64_t start; /* the part of the file that it shows, in bytes */
    uint64_t limit; /* 0 for all the rest */
    uint32_t tag;   /* a number made from the real path, for dzfs_lock_sign() */
};

/*
 * A loop device stays an ordinary block device if its file is gone, or cannot be opened as
 * `writable` asks. Call dzfs_location_free() whatever the result.
 */
int dzfs_location_find(const char *path, bool writable, struct dzfs_location *location);

/* Works the tag out again, for a path that may lead somewhere else now. */
void dzfs_location_set_tag(struct dzfs_location *location);

/* For a path that has gone: moves to its last part within the open `folder`, if that is there. */
bool dzfs_location_follow_folder(struct dzfs_location *location, int folder);

void dzfs_location_free(struct dzfs_location *location);

#endif
