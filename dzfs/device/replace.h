/* Replacing a locked host file in one step, with nothing left behind if that is interrupted. */
#ifndef DZFS_DEVICE_REPLACE_H
#define DZFS_DEVICE_REPLACE_H

#include <sys/stat.h>

/* 0, or DZFS_E_GZIP_PLACE if the file at `path` is a mount point, or its folder is read-only. */
int dzfs_replace_check(const char *path);

/*
 * Has `fill` write a new file, and puts that at `path`, synced, locked and with the access rights
 * of `old_fd`. DZFS_E_REPLACED if what is there by then is no longer `expected`. The caller syncs
 * the folder. `fill` may be called twice.
 */
int dzfs_replace_file(const char *path, int old_fd, const struct stat *expected,
                      int (*fill)(void *context, int fd), void *context, int *new_fd);

#endif
