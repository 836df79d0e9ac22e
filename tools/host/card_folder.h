/* A host folder that stands for an ASMDC's SD card: _disks.cfg and the images that it lists. */
#ifndef TOOLS_HOST_CARD_FOLDER_H
#define TOOLS_HOST_CARD_FOLDER_H

#include "tools/formats/cardfile.h"

/*
 * Reads a folder's list, and finds its images. Returns 0 or an error for textfile_strerror();
 * -ENOENT if the folder has no list. Call card_free() either way.
 */
int card_read(struct card *card, const char *folder);

#endif
