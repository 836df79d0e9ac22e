/* What `dzfs info` says of a RomWBW disk. */
#ifndef TOOLS_DISK_ROMWBW_H
#define TOOLS_DISK_ROMWBW_H

#include <stdbool.h>

/* Prints its layout and slices. Returns false, having printed nothing, for any other disk. */
bool romwbw_describe(const char *path, bool json);

#endif
