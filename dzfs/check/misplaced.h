/* Moving files whose data is in the wrong place back to their own blocks. */
#ifndef DZFS_CHECK_MISPLACED_H
#define DZFS_CHECK_MISPLACED_H

#include "dzfs/dzfs.h"

/*
 * Whatever else a file's own block holds is rescued first. Without room for that, the file stays.
 */
int dzfs_repair_misplaced(dzfs_volume *volume);

#endif
