/*
 * When a guest holds its disk. It takes the lock with its first transfer, and keeps it until the
 * operation is over, which is also when any damage is reported.
 */
#ifndef TOOLS_DRIVES_ACCESS_H
#define TOOLS_DRIVES_ACCESS_H

#include "tools/drives/disk.h"

/* Before and after each transfer, as `struct drives` calls for. */
int access_prepare(struct disk *disk, const struct drive_event *event);
void access_note(struct disk *disk, const struct drive_event *event);

/* As the functions of these names in disks.h. */
void access_tick(struct disk *disk);
void access_pause(struct disk *disk);
void access_suspend(struct disk *disk);
void access_sync(struct disk *disk);

#endif
