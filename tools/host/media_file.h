/* The host files that pictures, sound and other output go to. */
#ifndef TOOLS_HOST_MEDIA_FILE_H
#define TOOLS_HOST_MEDIA_FILE_H

#include <stdbool.h>
#include <stdio.h>

/*
 * Opens `path` for writing, emptied. So that a slip of the operands cannot destroy a disk image,
 * a file with data in it is replaced only if its name ends in `extension`, such as ".png".
 * Returns NULL after reporting why not.
 */
FILE *media_file_create(const char *path, const char *extension);

/* Whether two paths lead to one stored file or block device. Either may be NULL. */
bool is_same_file(const char *a, const char *b);

/* Reports that `path` could not be written, for the reason in errno. Returns false. */
bool media_file_failed(const char *path);

#endif
