/* The image behind a dzfs mount. */
#ifndef TOOLS_DRIVES_MOUNT_POINT_H
#define TOOLS_DRIVES_MOUNT_POINT_H

#include <limits.h>
#include <stdbool.h>

struct mount_point {
    char image[PATH_MAX];
    unsigned partition;
    bool read_only;
};

/* False if `path` is not the folder of a dzfs mount. */
bool mount_point_find(const char *path, struct mount_point *mount);

#endif
