#include "tools/image/copies.h"

#include "dzfs/check/check.h"
#include "tools/cli/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool copy_read(struct copy *copy, const struct image *image, const struct dzfs_stat *file,
               struct converter *converter)
{
    struct dzfs_problem problem;
    if (dzfs_diagnose_end(image->volume, file->slot, &problem))
        cli_warning("%s: %s: %s", image->path, file->name, problem.message);
    *copy = (struct copy){.file = *file, .data = malloc(file->size + 1), .size = file->size};
    int error = copy->data ? dzfs_read(image->volume, file->slot, copy->data, file->size) : -ENOMEM;
    if (image_status(image, file->name, error) == CLI_DONE &&
        (!converter || convert_to_text(converter, image, file, &copy->data, &copy->size)))
        return true;
    free(copy->data);
    copy->data = NULL;
    return false;
}

bool copies_read(struct copies *copies, const struct image *image,
                 const struct selection *selection, struct converter *converter)
{
    *copies = (struct copies){.items = calloc(selection->count + 1, sizeof *copies->items)};
    if (!copies->items) {
        image_error(image->path, NULL, -ENOMEM);
        return false;
    }
    bool good = true;
    for (size_t i = 0; i < selection->count; i++)
        good &= copy_read(&copies->items[copies->count++], image, &selection->files[i], converter);
    return good;
}

const struct copy *copies_find(const struct copies *copies, const char *name)
{
    for (size_t i = 0; i < copies->count; i++)
        if (strcmp(copies->items[i].file.name, name) == 0)
            return &copies->items[i];
    return NULL;
}

void copies_free(struct copies *copies)
{
    for (size_t i = 0; i < copies->count; i++)
        free(copies->items[i].data);
    free(copies->items);
    *copies = (struct copies){0};
}
