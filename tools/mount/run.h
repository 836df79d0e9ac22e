#ifndef TOOLS_MOUNT_RUN_H
#define TOOLS_MOUNT_RUN_H

#include "tools/mount/options.h"

/*
 * Mounts an image and serves it until it is unmounted, then returns an exit code. Unless it stays
 * in the foreground, the calling process exits with 0 once the mount is there, and a child returns.
 */
int mount_run(const struct mount_options *options);

#endif
