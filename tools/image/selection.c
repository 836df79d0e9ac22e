#include "tools/image/selection.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define MOST_ENTRIES (DZFS_MAX_FILES + 1)

static bool eligible(const struct dzfs_stat *file, unsigned flags)
{
    if (file->deleted)
        return flags & SELECT_DELETED;
    return flags & SELECT_HIDDEN || !(file->meta.attributes & DZFS_ATTR_HIDDEN);
}

/* Marks, by slot, the files that one pattern picks. Returns whether there were any. */
static bool mark(const struct image *image, const struct selection *all, const char *pattern,
                 unsigned flags, bool picked[MOST_ENTRIES])
{
    struct dzfs_stat exact;
    if (dzfs_lookup(image->volume, pattern, &exact) == 0 &&
        eligible(&exact, flags | SELECT_HIDDEN)) {
        picked[exact.slot] = true;
        return true;
    }
    bool any = false;
    for (size_t i = 0; i < all->count; i++)
        if (eligible(&all->files[i], flags) && fnmatch(pattern, all->files[i].name, 0) == 0)
            any = picked[all->files[i].slot] = true;
    return any;
}

bool select_matching(const struct image *image, const char *const *patterns, size_t count,
                     unsigned flags, struct selection *selection)
{
    *selection = (struct selection){.files = malloc(MOST_ENTRIES * sizeof *selection->files)};
    if (!selection->files) {
        image_error(image->path, NULL, -ENOMEM);
        return false;
    }
    for (uint32_t cursor = 0;
         dzfs_next(image->volume, &cursor, selection->files + selection->count);)
        selection->count++;

    bool picked[MOST_ENTRIES] = {false}, complete = true;
    for (size_t i = 0; i < count; i++) {
        if (!mark(image, selection, patterns[i], flags, picked) && !(flags & SELECT_QUIETLY)) {
            image_error(image->path, patterns[i], DZFS_E_NOT_FOUND);
            complete = false;
        }
    }

    size_t kept = 0;
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        if (count > 0 ? picked[file->slot] : eligible(file, flags))
            selection->files[kept++] = *file;
    }
    selection->count = kept;
    return complete;
}

bool select_files(const struct image *image, unsigned flags, struct selection *selection)
{
    const struct cli_args *args = image->args;
    return select_matching(image, args->operands + 1, args->operand_count - 1, flags, selection);
}
