/* Repairs that change one entry's fields, and no data. */
#ifndef DZFS_CHECK_FIELDS_H
#define DZFS_CHECK_FIELDS_H

#include "dzfs/dzfs.h"

/*
 * Give a live file a name that dzOS finds it by. Do this before moving any: a move pads the name,
 * and a file that dzOS could not find might then hide one that works.
 */
int dzfs_repair_name(dzfs_volume *volume, uint32_t slot);

/* Mend a live file's dates, sector count, entry number and load address. */
int dzfs_repair_fields(dzfs_volume *volume, uint32_t slot);

#endif
