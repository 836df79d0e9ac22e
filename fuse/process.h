/* What /proc says of the process behind a request. Where it will not say, the answer is false. */
#ifndef FUSE_PROCESS_H
#define FUSE_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

bool process_is_named(pid_t process, const char *program);

/* Whether it has a file of this name, in any folder, open for writing. Sends no mount a request. */
bool process_is_writing(pid_t process, const char *name);

#endif
