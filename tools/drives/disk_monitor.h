/* Watches what a guest does to its disks: traces it, warns of damage, and notes what to sync. */
#ifndef TOOLS_DRIVES_DISK_MONITOR_H
#define TOOLS_DRIVES_DISK_MONITOR_H

#include "emu/drives.h"

/* For `struct drives`' report. The context is the `struct disks` that holds them. */
void disk_monitor_observe(void *context, const struct drive_event *event);

#endif
