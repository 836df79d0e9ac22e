/* One drive's state, as the files of this folder see it. */
#ifndef TOOLS_DRIVES_DISK_H
#define TOOLS_DRIVES_DISK_H

#include "tools/drives/activity.h"
#include "tools/drives/damage.h"
#include "tools/drives/disks.h"
#include "tools/drives/medium.h"

struct disk {
    struct disks *disks;
    char *path;
    struct medium medium;
    struct activity activity;
    struct damage damage;

    bool used;              /* since the guest last paused */
    unsigned quiet_ticks;   /* since its last transfer */
    bool unsynced;          /* it has written since the last sync, or since a snapshot began */
    int64_t unsynced_since; /* on the host's monotonic clock */
    int unavailable;        /* why the image could not be locked at the last try, or 0 */
    bool was_dzfs;          /* at some time in this run, whatever has been copied over it since */
    uint32_t largest;       /* the most sectors that it has had */

    /* So that nothing is said again and again. */
    bool told_of_data[TABLE_SLOTS];
    bool told_of_refusal, told_of_layout;
    int told_of_error; /* since the guest last paused */
};

#endif
