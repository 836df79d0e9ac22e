/* A copy of an image as it was before a guest harmed it. */
#ifndef TOOLS_DRIVES_BACKUP_H
#define TOOLS_DRIVES_BACKUP_H

#include "tools/drives/damage.h"

#include <limits.h>

/*
 * Makes a new sparse image, PATH.before1 or the next number that is free, and puts its name in
 * `name`. If it cannot go beside `path`, it goes in the working directory or the temporary one.
 * `image` is all of the present image, in which the disk of `damage` starts at sector `start`.
 */
int backup_write(const char *path, struct dzfs_device *image, uint32_t start,
                 const struct damage *damage, char name[PATH_MAX]);

#endif
