#include "fuse/choices.h"

#include <sys/stat.h>

#define HIDDEN_AND_SYSTEM (DZFS_ATTR_HIDDEN | DZFS_ATTR_SYSTEM)
#define GUESSED (CHOSE_TYPE | CHOSE_LOAD | CHOSE_EXECUTABLE)

unsigned choices_differences(const struct dzfs_meta *a, const struct dzfs_meta *b)
{
    unsigned attributes = a->attributes ^ b->attributes;
    return (a->type != b->type ? CHOSE_TYPE : 0U) | (a->load != b->load ? CHOSE_LOAD : 0U) |
           (attributes & DZFS_ATTR_EXECUTABLE ? CHOSE_EXECUTABLE : 0U) |
           (attributes & DZFS_ATTR_READ_ONLY ? CHOSE_READ_ONLY : 0U) |
           (attributes & HIDDEN_AND_SYSTEM ? CHOSE_HIDDEN_AND_SYSTEM : 0U);
}

static void copy(struct dzfs_meta *to, const struct dzfs_meta *from, unsigned which)
{
    if (which & CHOSE_TYPE)
        to->type = from->type;
    if (which & CHOSE_LOAD)
        to->load = from->load;
    unsigned mask = (which & CHOSE_EXECUTABLE ? DZFS_ATTR_EXECUTABLE : 0U) |
                    (which & CHOSE_READ_ONLY ? DZFS_ATTR_READ_ONLY : 0U) |
                    (which & CHOSE_HIDDEN_AND_SYSTEM ? HIDDEN_AND_SYSTEM : 0U);
    to->attributes = (uint8_t)((to->attributes & ~mask) | (from->attributes & mask));
}

void choices_make(struct node *node, const struct dzfs_meta *meta, unsigned which)
{
    copy(&node->meta, meta, which);
    node->chosen |= which;
    if (which & CHOSE_EXECUTABLE)
        node->hides_e = false;
}

struct dzfs_meta choices_of_mode(mode_t mode)
{
    return (struct dzfs_meta){.attributes = (mode & S_IWUSR ? 0 : DZFS_ATTR_READ_ONLY) |
                                            (mode & S_IXUSR ? DZFS_ATTR_EXECUTABLE : 0)};
}

void choices_infer(struct node *node)
{
    if (!node->data) {
        node->chosen |= GUESSED;
        return;
    }
    struct dzfs_meta usual;
    dzfs_guess_meta(node->name, node->data, node->size, &usual);
    node->chosen |= choices_differences(&node->meta, &usual);
}

void choices_guess(struct node *node, const char *name)
{
    struct dzfs_meta usual;
    dzfs_guess_meta(name, node->data, node->size, &usual);
    copy(&node->meta, &usual, GUESSED & ~node->chosen);
}

struct choices choices_to_pass_on(struct node *node)
{
    choices_infer(node);
    return (struct choices){node->meta, node->chosen | CHOSE_READ_ONLY | CHOSE_HIDDEN_AND_SYSTEM};
}

void choices_inherit(struct node *node, const struct choices *old)
{
    unsigned which = old->chosen & ~node->chosen;
    /* A program that gave the new file a mode has already said whether to add E. */
    if ((node->chosen & CHOSE_READ_ONLY) && (old->meta.attributes & DZFS_ATTR_EXECUTABLE))
        which &= ~(unsigned)CHOSE_EXECUTABLE;
    choices_make(node, &old->meta, which);
    node->meta.created = old->meta.created;
}
