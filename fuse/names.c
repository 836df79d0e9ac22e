#include "fuse/names.h"

#include "fuse/outside.h"
#include "fuse/storage.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static int check_name(const char *name)
{
    return -dzfs_errno(dzfs_check_name(name));
}

static struct choices choices_of(struct fs *fs, struct node *node)
{
    (void)storage_load(fs, node);
    struct choices choices = choices_to_pass_on(node);
    folder_tidy(&fs->folder, node);
    return choices;
}

static void note_backup(struct fs *fs, struct node *node, const char *backup, pid_t caller)
{
    struct choices choices = choices_of(fs, node);
    editors_note_backup(fs->editors, node->name, backup, caller, &choices);
}

int fs_lookup(struct fs *fs, const char *name, pid_t caller, struct node **found)
{
    const struct node *known = folder_find(&fs->folder, name);
    bool may_read = known ? known->unchecked : strlen(name) > DZFS_NAME_MAX;
    int error = outside_lock(fs, may_read ? TO_READ : TO_LIST);
    if (error)
        return error;
    bool could_be_held = editors_look_up(fs->editors, name, caller);
    struct node *node = *found = folder_find(&fs->folder, name);
    if (node && node->unchecked) {
        (void)storage_load(fs, node); /* so that its times show a change of contents */
        folder_tidy(&fs->folder, node);
    }
    if (node || could_be_held || strlen(name) <= DZFS_NAME_MAX)
        return node ? 0 : -ENOENT;

    /* When its backup's name is refused, vim moves the file to another folder and saves anyway. */
    char original[DZFS_TEXT_SIZE];
    if (editors_original(fs->editors, name, original) &&
        (node = folder_find(&fs->folder, original)))
        note_backup(fs, node, name, caller);
    return -ENAMETOOLONG;
}

/* ---- Creating ---- */

static void set_first_properties(struct fs *fs, struct node *node, mode_t mode, pid_t caller)
{
    node_mark_modified(node);
    node->meta.created = node->meta.modified;
    struct dzfs_meta wanted = choices_of_mode(mode);
    choices_make(node, &wanted, choices_differences(&wanted, &(struct dzfs_meta){0}));
    /* A draft's first mode only keeps others out. Any other file's is meant. */
    if (!node->draft)
        node->chosen |= CHOSE_READ_ONLY;
    choices_guess(node, node->name);
    const struct choices *old = editors_find_backup(fs->editors, node->name, caller, false);
    if (old)
        choices_inherit(node, old);
}

static int find_room(struct fs *fs, struct node *node, bool store_now)
{
    if (node->place == NODE_SWAP)
        return fs->folder.count_in[NODE_SWAP] > FS_SWAP_FILES ? -ENOSPC : 0;
    folder_set_change(&fs->folder, node, CHANGE_APPENDED);
    int error = storage_check_new(fs, node);
    return !error && store_now ? storage_store(fs, node) : error;
}

int fs_create(struct fs *fs, const char *name, int flags, mode_t mode, pid_t caller,
              struct node **created)
{
    if (fs->config.read_only)
        return -EROFS;
    /* A writer's close() stores the file, but the mount is not told of a reader's. */
    bool writing = (flags & O_ACCMODE) != O_RDONLY;
    bool store_now = !writing || fs->config.synchronous;
    int error = store_now || fs->stale ? outside_lock(fs, TO_WRITE) : 0;
    if (error)
        return error;
    if (folder_find(&fs->folder, name))
        return -EEXIST;
    enum temporary held = editors_hold(fs->editors, name, flags, caller);
    if (!held && (error = check_name(name)))
        return error;
    struct node *node =
        held == TEMPORARY_SWAP
            ? folder_add(&fs->folder, name, NODE_SWAP, FOLDER_SLOTS)
            : folder_add(&fs->folder, name, NODE_NEW, folder_likely_slot(&fs->folder));
    if (!node)
        return -ENOMEM;

    node->held = held != TEMPORARY_NONE;
    node->draft = editors_creates_draft(fs->editors, name, flags, mode, caller);
    node->filling = writing;
    set_first_properties(fs, node, mode, caller);
    error = node_reserve(node, 0);
    if (error || (error = find_room(fs, node, store_now))) {
        folder_remove(&fs->folder, node);
        return error;
    }
    node->opens = 1;
    node->writers = writing;
    editors_note_saved(fs->editors, name);
    node_mark_modified(&fs->root);
    *created = node;
    return 0;
}

/* ---- Removing ---- */

/* The kernel may yet open a file that it has looked up, after its block has gone to another. */
static void keep_contents(struct fs *fs, struct node *node)
{
    if (node->references > 0)
        (void)storage_load(fs, node); /* a file that cannot be read can still be removed */
}

static int lock_to_change(struct fs *fs)
{
    return fs->config.read_only ? -EROFS : outside_lock(fs, TO_WRITE);
}

int fs_unlink(struct fs *fs, const char *name)
{
    int error = lock_to_change(fs);
    if (error)
        return error;
    struct node *node = folder_find(&fs->folder, name);
    if (!node)
        return -ENOENT;
    keep_contents(fs, node);
    error = node->place == NODE_STORED ? storage_remove(fs, node) : 0;
    if (error) {
        folder_tidy(&fs->folder, node);
        return error;
    }
    folder_remove(&fs->folder, node);
    node_mark_modified(&fs->root);
    return 0;
}

/* ---- Renaming ---- */

/* Gives a draft the properties that it would have had if written straight to its final name. */
static int finish_draft(struct fs *fs, struct node *node, const char *to, struct node *victim,
                        pid_t caller)
{
    int error = storage_load(fs, node);
    if (error)
        return error;
    /* x.new may have come from anywhere, so only what the disk says of it counts. */
    if (!node->draft) {
        node->chosen = 0;
        choices_infer(node);
    }
    choices_guess(node, to);
    struct choices replaced = victim ? choices_of(fs, victim) : (struct choices){0};
    const struct choices *old =
        victim ? &replaced : editors_find_backup(fs->editors, to, caller, true);
    if (old)
        choices_inherit(node, old);
    return 0;
}

/* Gives `node` the name `to` on the volume, in place of any `victim`. */
static int move(struct fs *fs, struct node *node, const char *to, struct node *victim, pid_t caller)
{
    bool replace = victim && victim->place == NODE_STORED;
    bool is_draft = node->draft || node->held || editors_is_draft_name(fs->editors, node->name);
    /* The file that goes must be replaced by all that has been written. */
    bool unstored = node->place == NODE_STORED && node->change != CHANGE_NONE;
    int error = unstored && replace ? storage_store(fs, node) : 0;
    if (error)
        return error;

    struct choices before = {node->meta, node->chosen};
    error = is_draft ? finish_draft(fs, node, to, victim, caller) : 0;
    if (victim)
        keep_contents(fs, victim);
    if (!error)
        error = storage_move(fs, node, to, replace ? victim : NULL);
    if (error) {
        node->meta = before.meta;
        node->chosen = before.chosen;
    }
    return error;
}

/* A held file may take another held name of its kind. No other file may take one. */
static bool stays_held(const struct fs *fs, const struct node *node, const char *to, pid_t caller)
{
    enum temporary kind = node->place == NODE_SWAP ? TEMPORARY_SWAP : TEMPORARY_DRAFT;
    return node->held && editors_hold(fs->editors, to, 0, caller) == kind;
}

static int rename_node(struct fs *fs, struct node *node, const char *to, struct node *victim,
                       pid_t caller)
{
    bool held = stays_held(fs, node, to, caller);
    bool replace = victim && victim->place == NODE_STORED;
    /* A name that is on the volume already is good, however odd. */
    int error = held || (replace && !victim->held) ? 0 : check_name(to);
    if (!error && (!held || replace))
        error = move(fs, node, to, victim, caller);
    if (error)
        return error;

    if (editors_may_back_up(fs->editors, node->name, to))
        note_backup(fs, node, to, caller);
    editors_note_saved(fs->editors, to);
    node->held = held;
    node->draft = node->draft && (held || editors_is_draft_name(fs->editors, to));
    folder_rename(&fs->folder, node, to);
    node_mark_modified(&fs->root);
    return 0;
}

int fs_rename(struct fs *fs, const char *from, const char *to, bool replace, pid_t caller)
{
    int error = lock_to_change(fs);
    if (error)
        return error;
    struct node *node = folder_find(&fs->folder, from);
    struct node *victim = folder_find(&fs->folder, to);
    if (!node)
        return -ENOENT;
    if (victim && !replace)
        return -EEXIST;
    if (victim == node)
        return 0;
    error = rename_node(fs, node, to, victim, caller);
    if (error && victim)
        folder_tidy(&fs->folder, victim);
    folder_tidy(&fs->folder, node);
    return error;
}
