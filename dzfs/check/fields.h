/* Repairs that change one entry's fields, and no data. */
#ifndef DZFS_CHECK_FIELDS_H
#define DZFS_CHECK_FIELDS_H

#include "dzfs/dzfs.h"

/* Mend a live file's name, dates, sector count, entry number and load address. */
int dzfs_repair_fields(dzfs_volume *volume, uint32_t slot);

#endif
