/* The names under which editors and copying programs keep files for a while. */
#ifndef FUSE_TEMPORARY_H
#define FUSE_TEMPORARY_H

#include <stdbool.h>
#include <sys/types.h>

enum temporary_kind {
    TEMPORARY_NONE,
    TEMPORARY_SWAP,  /* an editor's own notes, removed when it exits */
    TEMPORARY_DRAFT, /* new contents, to be renamed into place */
};

/*
 * Which known pattern `name` follows, when the process `creator` makes it with these open() flags.
 * A pattern built round another name counts only if that name is short enough for a disk.
 */
enum temporary_kind temporary_kind(const char *name, int flags, pid_t creator);

/* Whether open() flags are those of mkstemp(), which cp, tar and shells never use. */
bool temporary_is_mkstemp(int flags);

/* Whether a name that fits says that the file will be renamed: a known pattern, or x.tmp. */
bool temporary_is_draft_name(const char *name);

/* Whether `backup` is `name` with a suffix, such as ~ or .bak. */
bool temporary_is_backup(const char *name, const char *backup);

#endif
