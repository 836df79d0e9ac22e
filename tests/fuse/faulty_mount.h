/* A real mount, served by a child process whose reads, writes, syncs and renames can be failed. */
#ifndef TESTS_FUSE_FAULTY_MOUNT_H
#define TESTS_FUSE_FAULTY_MOUNT_H

#include <stdbool.h>

/* Both paths are absolute. `eager` is -o flush. */
bool faulty_mount_start(const char *image, const char *folder, bool eager);

/* Lets `calls` more host calls through and fails the next; with `lasting`, all later ones too. */
void faulty_mount_arm(long calls, bool lasting);

/* Waits for the daemon to deal with every request so far, and makes the host healthy again. */
void faulty_mount_disarm(void);

/* Whether a call has been failed since the start, and whether one of those was an fdatasync(). */
bool faulty_mount_has_failed(void);
bool faulty_mount_sync_has_failed(void);

/* Unmounts. False if the daemon crashed. */
bool faulty_mount_stop(void);

#endif
