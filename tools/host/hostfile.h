/* Whole files on the host. Functions return 0 or a negated errno. */
#ifndef TOOLS_HOST_HOSTFILE_H
#define TOOLS_HOST_HOSTFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <time.h>

/* Read until the end, or until `room` bytes have come. */
int hostfile_read(int fd, void *buffer, size_t room, size_t *size);

struct hostfile {
    const void *data;
    size_t size;
    const time_t *modified; /* NULL for now */
    bool durable;           /* sync it */
};

/*
 * Create `name` in the folder `folder`, which may be AT_FDCWD. On an error, nothing is left. With
 * `replace`, whatever has that name stays until the new file is whole, and passes on its
 * permissions; a link is not followed.
 */
int hostfile_write(int folder, const char *name, const struct hostfile *file, bool replace);

/* Whether two names may lead to one entry of the folder, as they can where case is ignored. */
bool hostfile_confused(int folder, const char *a, const char *b);

/* Whether these describe one file. */
bool hostfile_same(const struct stat *a, const struct stat *b);

/* Whether two paths lead to one stored file or block device. Either may be NULL. */
bool is_same_file(const char *a, const char *b);

#endif
