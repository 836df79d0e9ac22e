/* Changing one file, or the label. Most of these functions are public, and so in dzfs.h. */
#ifndef DZFS_VOLUME_WRITE_H
#define DZFS_VOLUME_WRITE_H

#include "dzfs/dzfs.h"

/* As dzfs_rename(), giving the file `meta` (unless NULL) in the same step. */
int dzfs_rename_with(dzfs_volume *volume, const char *from, const char *to,
                     const struct dzfs_meta *meta, unsigned flags);

#endif
