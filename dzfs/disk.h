/* What the dzfs program and the mount may use of libdzfs, beyond dzfs.h. Not installed. */
#ifndef DZFS_DISK_H
#define DZFS_DISK_H

#include "dzfs/layout/guess.h"
#include "dzfs/layout/limits.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/change.h"
#include "dzfs/volume/format.h"
#include "dzfs/volume/open.h"
#include "dzfs/volume/read.h"
#include "dzfs/volume/resize.h"
#include "dzfs/volume/write.h"

#endif
