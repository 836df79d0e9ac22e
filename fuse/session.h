/* A mount's life: attach a file system to a folder, serve the kernel, and detach. */
#ifndef FUSE_SESSION_H
#define FUSE_SESSION_H

#include "fuse/fs.h"

#define SESSION_WHY_SIZE 512

struct session;

/* The strings must outlive the session. */
struct session_config {
    const char *image, *folder; /* absolute paths */
    unsigned partition;         /* from 1 */
    const char *options;        /* for libfuse, with commas between */
    /*
     * Have the kernel check modes, at the cost of a request for each path. Without it, the only
     * check is that R stops all but root from writing: enough if the owner alone can get in.
     */
    bool kernel_checks_modes;
};

enum session_end {
    SESSION_UNMOUNTED,
    SESSION_SIGNALLED, /* by SIGINT, SIGTERM or SIGHUP, perhaps with files still open */
    SESSION_BROKEN,
};

/*
 * Mounts `fs`, which it borrows. Returns NULL with the cause in `why`. Programs that use the folder
 * wait until session_serve().
 */
struct session *session_mount(struct fs *fs, const struct session_config *config,
                              char why[SESSION_WHY_SIZE]);

/* Goes on in a child with no terminal, in /, while the parent exits with 0. False if it cannot. */
bool session_go_to_background(void);

/* Answers requests until the mount ends. */
enum session_end session_serve(struct session *session);

/* Unmounts, if nobody else has, and frees the session. */
void session_close(struct session *session);

#endif
