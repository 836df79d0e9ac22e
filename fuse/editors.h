/*
 * Every guess that the mount makes about the programs that use it: which names are temporary, which
 * renames are part of a save, and whether a program has finished writing. A wrong guess may cost a
 * file its long name or its properties, but never its contents.
 *
 * A `caller` is the thread behind a request.
 */
#ifndef FUSE_EDITORS_H
#define FUSE_EDITORS_H

#include "fuse/choices.h"

#include <sys/stat.h>

/* What has been seen lately. Every function takes NULL too, and then guesses nothing. */
struct editors;

enum temporary {
    TEMPORARY_NONE,
    TEMPORARY_DRAFT, /* new contents, to be renamed into place */
    TEMPORARY_SWAP,  /* an editor's own notes, which it removes when it exits */
};

/* NULL if out of memory. Free it with free(). */
struct editors *editors_new(void);

/* ---- Names that a disk cannot take ---- */

/* Notes a look-up, and says whether some program could create a temporary file of that name. */
bool editors_look_up(struct editors *editors, const char *name, pid_t caller);

/* Whether to accept a name that will not go on the disk, given these open() flags, and as what. */
enum temporary editors_hold(const struct editors *editors, const char *name, int flags,
                            pid_t caller);

/* ---- Saves ---- */

/* Whether a file is created in a way that shows that it will be renamed, as by mkstemp(). */
bool editors_creates_draft(const struct editors *editors, const char *name, int flags, mode_t mode,
                           pid_t caller);

/* Whether a name alone says so, as x.tmp does. */
bool editors_is_draft_name(const struct editors *editors, const char *name);

/* If `backup` is a usual name for a file's backup, gives that file's name. */
bool editors_original(const struct editors *editors, const char *backup, char name[DZFS_TEXT_SIZE]);

/* Whether renaming `name` to `backup` may be the start of a save. */
bool editors_may_back_up(const struct editors *editors, const char *name, const char *backup);

/* Remembers such a file's properties. */
void editors_note_backup(struct editors *editors, const char *name, const char *backup,
                         pid_t caller, const struct choices *choices);

/*
 * The properties of the file `name` that the caller's process moved aside in order to save this
 * one; or NULL. `from_draft` says that a draft is taking the name, and not a newly created file.
 */
const struct choices *editors_find_backup(const struct editors *editors, const char *name,
                                          pid_t caller, bool from_draft);

/* Forgets backups of `name`, now that it has been saved. */
void editors_note_saved(struct editors *editors, const char *name);

/* ---- Unfinished files ---- */

/* Whether the thread that opened a file still has a descriptor for writing to it. */
bool editors_still_writing(const struct editors *editors, pid_t opener, const char *name,
                           dev_t device, ino_t inode);

#endif
