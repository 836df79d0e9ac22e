/* Telling the user, on stderr, what the rules in advice.h say about a change to a disk. */
#ifndef TOOLS_ADVICE_WARN_H
#define TOOLS_ADVICE_WARN_H

#include "dzfs/disk.h"

/* One command's changes to one volume. */
struct advice_session {
    const char *path; /* the image, for messages */
    dzfs_volume *volume;
    bool was_hidden[DZFS_MAX_FILES + 1]; /* for each slot: its file lay behind a hole */
    bool changed[DZFS_MAX_FILES + 1];
};

/* Call it before the first change. */
void advice_begin(struct advice_session *session, const char *path, dzfs_volume *volume);

/* Notes a file that has just been stored, renamed or given new properties, by its new name. */
void advice_note(struct advice_session *session, const char *name);

/*
 * Call it after the last change, with the volume still open. Warns about each noted file that
 * would not work on the machine, and names the files that the changes have brought to light by
 * filling a hole in the table.
 */
void advice_end(struct advice_session *session);

#endif
