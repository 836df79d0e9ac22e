/* Reading whole host files or pipes. Functions return 0 or a negated errno. */
#ifndef TOOLS_HOST_INFILE_H
#define TOOLS_HOST_INFILE_H

#include "tools/formats/textfile.h"

#include <stdint.h>

/*
 * Reads `path`, or standard input for "-". -EFBIG if there are more than `limit` bytes. The caller
 * frees `*bytes`, which is NULL only after an error.
 */
int infile_read(const char *path, size_t limit, uint8_t **bytes, size_t *size);

/* The same, decoded as text. textfile_strerror() explains an error. Free the text either way. */
int textfile_read(struct textfile *file, const char *path, size_t limit);

#endif
