/* A mount's life: attach a file system to a folder, serve the kernel, and detach. */
#ifndef FUSE_SESSION_H
#define FUSE_SESSION_H

#include "fuse/fs.h"

#define SESSION_WHY_SIZE 512

struct session;

enum session_end {
    SESSION_UNMOUNTED,
    SESSION_SIGNALLED, /* by SIGINT, SIGTERM or SIGHUP, perhaps with files still open */
    SESSION_BROKEN,
};

/*
 * Mounts `fs`, which it borrows, on the absolute path `folder`. `source` is what the mount table
 * shows, and `options` is a list for libfuse with commas between. Returns NULL with the cause in
 * `why`. Programs that use the folder wait until session_serve().
 */
struct session *session_mount(struct fs *fs, const char *source, const char *folder,
                              const char *options, char why[SESSION_WHY_SIZE]);

/* Goes on in a child with no terminal, in /, while the parent exits with 0. False if it cannot. */
bool session_go_to_background(void);

/* Answers requests until the mount ends. */
enum session_end session_serve(struct session *session);

/* Unmounts, if nobody else has, and frees the session. */
void session_close(struct session *session);

#endif
