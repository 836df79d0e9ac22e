/* What `mkfs --from` names: a folder, a manifest, or a list of paths as makeimgfile takes. */
#ifndef TOOLS_IMAGE_CONTENTS_H
#define TOOLS_IMAGE_CONTENTS_H

#include "tools/image/manifest.h"

#define LIST_LIMIT (1024 * 1024)

enum contents_flag {
    CONTENTS_BARE = 1,     /* a folder's files lose their extensions */
    CONTENTS_WHAT_FITS = 2 /* pass over what a disk cannot hold, such as a subfolder */
};

/* Add its files to `sources`, in order. Returns false after reporting an error. */
bool contents_gather(const char *from, unsigned flags, struct manifest *manifest,
                     struct sources *sources);

/* The same for a list or manifest that has been read from `path`, which is in `folder`. */
bool contents_parse(struct textfile *text, const char *path, const char *folder,
                    struct manifest *manifest, struct sources *sources);

#endif
