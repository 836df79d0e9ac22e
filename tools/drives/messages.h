/* Everything that is said about a guest's use of its disks. */
#ifndef TOOLS_DRIVES_MESSAGES_H
#define TOOLS_DRIVES_MESSAGES_H

#include "tools/drives/disk.h"

/* As cli_warning() and cli_error(), on a line of their own, after the disk's path. */
void disk_warning(const struct disk *disk, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void disk_error(const struct disk *disk, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For --trace. */
void disk_trace(const struct drive_event *event);

/* Explains a transfer that failed, and notes what that means for the run. */
void disk_report_failure(struct disk *disk, const struct drive_event *event);

/* Names the files that the recorded operation has harmed, and keeps the disk as it was. */
void disk_report_damage(struct disk *disk);

/* The guest's command is over: names the changes that it began and never made. */
void disk_report_losses(struct disk *disk);

#endif
