/* The manifest: what a folder of files cannot say about a disk. dzfs-get(1) gives its format. */
#ifndef TOOLS_IMAGE_MANIFEST_H
#define TOOLS_IMAGE_MANIFEST_H

#include "tools/formats/textfile.h"
#include "tools/image/selection.h"
#include "tools/image/source.h"

/* Too long for a name on a disk, so it can never clash with one. */
#define MANIFEST_NAME "dzfs-manifest.txt"

/* What it says of the disk. Whatever it leaves out is zero. */
struct manifest {
    bool has_label;
    char label[DZFS_TEXT_SIZE];
    uint32_t serial;
    struct dzfs_time created;
    uint64_t size;
    unsigned partitions;
};

/* The manifest of some files, to be freed; NULL if memory runs out. */
char *manifest_format(const struct dzfs_info *info, const struct selection *selection);

/* Whether a text's first item marks it as a manifest. */
bool manifest_starts(const char *item);

/*
 * Read the rest of a text whose first item was `first`, adding its files from `folder` to
 * `sources`. Returns false after reporting an error against `path`.
 */
bool manifest_parse(struct textfile *text, const char *first, const char *path, const char *folder,
                    struct manifest *manifest, struct sources *sources);

#endif
