/* What a file from the host is, going by its first bytes and its extension. */
#ifndef DZFS_LAYOUT_GUESS_H
#define DZFS_LAYOUT_GUESS_H

#include "dzfs/dzfs.h"

/*
 * Whether a file of `size` bytes starts with a program's header, and if so its load address. Only
 * the first five bytes are read.
 */
bool dzfs_program_header(const void *data, size_t size, uint16_t *address);

/* Make `meta` a program's, with the header's load address if the data starts with a jump. */
void dzfs_assume_program(const void *data, size_t size, struct dzfs_meta *meta);

#endif
