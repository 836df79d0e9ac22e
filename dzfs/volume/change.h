/* The start and the end of every change: what comes before it, when it syncs, and what an error
 * does. */
#ifndef DZFS_VOLUME_CHANGE_H
#define DZFS_VOLUME_CHANGE_H

#include "dzfs/volume/volume.h"

/* 0 if the volume may be changed. */
int dzfs_check_writable(const dzfs_volume *volume);

/* Start a change, once nothing can refuse it. First finishes whatever a power cut interrupted. */
int dzfs_change_begin(dzfs_volume *volume);

/*
 * End a change, syncing if the open flags ask for that. After an error, here or in `error`, it goes
 * back to what the device holds, takes back as much of the change as it can, and returns the error.
 */
int dzfs_change_end(dzfs_volume *volume, int error);

#endif
