/*
 * A file's type, load address and E follow its name and contents, as with `dzfs put`, until someone
 * chooses them. Chosen properties stay, and pass to the file that an editor saves in its place.
 */
#ifndef FUSE_CHOICES_H
#define FUSE_CHOICES_H

#include "fuse/node.h"

enum {
    CHOSE_TYPE = 1,
    CHOSE_LOAD = 2,
    CHOSE_EXECUTABLE = 4,
    CHOSE_READ_ONLY = 8,
    CHOSE_HIDDEN_AND_SYSTEM = 16,
};

/* A file's properties, and which of them count. */
struct choices {
    struct dzfs_meta meta;
    unsigned chosen; /* CHOSE_ bits */
};

/* The CHOSE_ bits of the properties in which two files differ. */
unsigned choices_differences(const struct dzfs_meta *a, const struct dzfs_meta *b);

/* Copies the properties named by CHOSE_ bits, and counts them as chosen. */
void choices_make(struct node *node, const struct dzfs_meta *meta, unsigned which);

/* The R and E that a mode stands for. */
struct dzfs_meta choices_of_mode(mode_t mode);

/*
 * Counts as chosen whatever differs from the guess for the present name and contents; or, if they
 * are not in memory because they could not be read, everything.
 */
void choices_infer(struct node *node);

/* Sets what was not chosen as `dzfs put` would for the loaded contents under `name`. */
void choices_guess(struct node *node, const char *name);

/* What `node` passes on to a file saved in its place. Load it first. */
struct choices choices_to_pass_on(struct node *node);

/* Takes over what was chosen for the old file, unless it has been chosen anew. */
void choices_inherit(struct node *node, const struct choices *old);

#endif
