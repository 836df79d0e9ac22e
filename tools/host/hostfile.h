/* Telling host files apart, and making folders. */
#ifndef TOOLS_HOST_HOSTFILE_H
#define TOOLS_HOST_HOSTFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* Whether two paths lead to one stored file or block device. Either may be NULL. */
bool is_same_file(const char *a, const char *b);

/* Whether two names may lead to one entry of the folder, as they can where case is ignored. */
bool hostfile_same_entry(const char *folder, const char *a, const char *b);

/*
 * The file system that holds `path`, or that would if it were created; 0 if that is unknown.
 * A file on any other one than an image's may be on that image's own mount, and the mount would
 * wait for whoever has the image locked.
 */
dev_t hostfile_device(const char *path);

/* Creates a folder and its parents, as mkdir -p does. Returns 0 or a negated errno. */
int hostfile_make_folder(const char *path);

#endif
