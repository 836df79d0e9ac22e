/*
 * Carries nodes to and from the volume. Each change is made whole, and synced if the mount is
 * eager; or else it is taken back, and the node is as it was. The caller has locked the image.
 */
#ifndef FUSE_STORAGE_H
#define FUSE_STORAGE_H

#include "fuse/state.h"

/* The volume's entry for a stored node, or a libdzfs error. Its name may differ from the node's. */
int storage_find_entry(const struct fs *fs, const struct node *node, struct dzfs_stat *entry);

/* Brings the contents into node->data, and notices if they are not what they were. */
int storage_load(struct fs *fs, struct node *node);

/* Whether a new file can be promised a slot. These two need no lock. */
int storage_check_new(const struct fs *fs, const struct node *node);

/* Whether a node could be stored with `size` bytes, after such a change. */
int storage_check_change(const struct fs *fs, const struct node *node, enum node_change change,
                         size_t size);

/* Writes a new or changed node. A held one gets a stand-in name. */
int storage_store(struct fs *fs, struct node *node);

/*
 * Puts any named node on the volume as `name`, in place of a stored `victim` unless that is NULL.
 */
int storage_move(struct fs *fs, struct node *node, const char *name, const struct node *victim);

/* Removes a stored node's entry. */
int storage_remove(struct fs *fs, const struct node *node);

int storage_set_meta(struct fs *fs, struct node *node, const struct dzfs_meta *meta);

/* Puts every change so far on the medium. */
int storage_sync(struct fs *fs);

#endif
