/* Creating, removing and renaming, and following an editor's save from one file to the next. */
#include "fuse/node.h"
#include "fuse/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

static void touch_root(struct fs *fs)
{
    fs->root.mtime = time(NULL);
}

/* Notes a file that its editor is moving aside in order to save a new one under its name. */
static void leave_legacy(struct fs *fs, struct node *node, pid_t editor)
{
    struct legacy *legacy = &fs->legacies[fs->next_legacy++ % LEGACIES];
    *legacy = node_legacy(fs, node);
    legacy->editor = editor;
}

static void claim_legacy(struct fs *fs, struct node *node, const char *name, pid_t editor)
{
    for (unsigned age = LEGACIES; age > 0; age--) {
        struct legacy *legacy = &fs->legacies[(fs->next_legacy + age - 1) % LEGACIES];
        if (legacy->editor == editor && strcmp(legacy->name, name) == 0) {
            node_inherit(node, legacy);
            legacy->name[0] = '\0';
            return;
        }
    }
}

/* Whether a new file would leave the spare block that open files have been promised. */
static bool has_free_slot(const struct fs *fs)
{
    struct dzfs_info info;
    dzfs_get_info(fs->volume, &info);
    return info.free_slots > (fs->rewriting > 0 ? 1 : 0);
}

/* Why a file is to be held in memory, or TEMPORARY_NONE. */
static enum temporary_kind reason_to_hold(const char *name, int flags, pid_t caller)
{
    int error = dzfs_check_name(name);
    enum temporary_kind kind = temporary_kind(name, flags, caller);
    /* Vim's swap file outgrows a slot long before the text does, whether or not its name fits. */
    bool is_vims = !error && kind == TEMPORARY_SWAP && temporary_is_mkstemp(flags);
    return error == DZFS_E_NAME_LENGTH || is_vims ? kind : TEMPORARY_NONE;
}

static bool is_draft(const char *name, int flags, mode_t mode, pid_t caller)
{
    return temporary_kind(name, flags, caller) == TEMPORARY_DRAFT ||
           temporary_is_draft_name(name) ||
           (temporary_is_mkstemp(flags) && (mode & ACCESSPERMS) == (S_IRUSR | S_IWUSR));
}

static int hold_new(struct fs *fs, struct node *node, enum temporary_kind kind)
{
    if (fs->held == FS_HELD_FILES || (kind == TEMPORARY_DRAFT && !has_free_slot(fs)))
        return -ENOSPC;
    if (kind == TEMPORARY_SWAP)
        node->limit = FS_SWAP_MAX;
    node->place = NODE_HELD;
    node->born_held = true;
    fs->held++;
    node_number(fs, node, SLOT_INODES);
    return 0;
}

/* The entry is written at once, empty, so that the slot is this file's whatever happens next. */
static int store_new(struct fs *fs, struct node *node, bool writing)
{
    if (!has_free_slot(fs))
        return -ENOSPC;
    struct dzfs_stat entry;
    int error = dzfs_write(fs->volume, node->name, "", 0, &node->meta, 0);
    if (!error)
        error = dzfs_lookup(fs->volume, node->name, &entry);
    if (error)
        return fs_errno(error);
    node->place = NODE_STORED;
    node_number(fs, node, entry.slot);
    /* Even an eager mount can wait for a writer's close, but a reader's is never heard. */
    fs->unsynced = true;
    if (fs->config.eager && !writing)
        fs_sync_in_background(fs);
    return 0;
}

int fs_create(struct fs *fs, const char *name, int flags, mode_t mode, pid_t caller,
              struct node **created)
{
    if (fs->config.read_only)
        return -EROFS;
    if (fs_find(fs, name))
        return -EEXIST;
    enum temporary_kind held = reason_to_hold(name, flags, caller);
    int error = held ? 0 : fs_errno(dzfs_check_name(name));
    if (error)
        return error;
    struct node *node = node_add(fs, name);
    if (!node)
        return -ENOMEM;

    node_set_mtime(node, time(NULL));
    node->meta.created = node->meta.modified;
    node->draft = held || is_draft(name, flags, mode, caller);
    node_start_mode(node, mode);
    node_guess(node, name);
    claim_legacy(fs, node, name, caller);
    node->filling = (flags & O_ACCMODE) != O_RDONLY;
    error = held ? hold_new(fs, node, held) : store_new(fs, node, node->filling);
    if (error) {
        node_tidy(fs, node);
        return error;
    }
    touch_root(fs);
    *created = node;
    return fs_open(fs, node, flags & O_ACCMODE);
}

/* Whoever still has the file must go on reading it, after its block has gone to another. */
static void keep_contents(struct fs *fs, struct node *node)
{
    if (node->opens > 0 || node->references > 0)
        (void)node_load(fs, node); /* a file that cannot be read can still be removed */
}

static void orphan(struct fs *fs, struct node *node)
{
    node->place = NODE_ORPHAN;
    node_set_change(fs, node, CHANGE_NONE);
    node_tidy(fs, node);
}

static int remove_stored(struct fs *fs, const struct node *node)
{
    struct dzfs_stat entry;
    int error = node_entry(fs, node, &entry);
    return error ? error : fs_errno(dzfs_remove(fs->volume, entry.name));
}

int fs_unlink(struct fs *fs, const char *name)
{
    if (fs->config.read_only)
        return -EROFS;
    struct node *node = fs_find(fs, name);
    if (!node)
        return -ENOENT;
    bool stored = node->place == NODE_STORED;
    keep_contents(fs, node);
    int error = stored ? remove_stored(fs, node) : 0;
    if (error)
        return error;
    orphan(fs, node);
    touch_root(fs);
    return stored ? fs_changed(fs) : 0;
}

/* Gives a draft the properties that it would have had if written straight to its final name. */
static int finish_draft(struct fs *fs, struct node *node, const char *to, struct node *victim,
                        pid_t caller)
{
    int error = node_load(fs, node);
    if (error)
        return error;
    node_guess(node, to);
    if (victim) {
        struct legacy legacy = node_legacy(fs, victim);
        node_inherit(node, &legacy);
    } else {
        claim_legacy(fs, node, to, caller);
    }
    return 0;
}

static int store_held(struct fs *fs, struct node *node, const char *to, bool replace)
{
    if (!replace && !has_free_slot(fs))
        return -ENOSPC;
    unsigned flags = replace ? DZFS_REPLACE : 0;
    int error = dzfs_write(fs->volume, to, node->data, node->size, &node->meta, flags);
    if (error)
        return fs_errno(error);
    node->place = NODE_STORED;
    node->stored_size = node->size;
    node->limit = DZFS_FILE_MAX;
    node->born_held = false;
    fs->held--;
    return 0;
}

int node_rescue(struct fs *fs, struct node *node, char name[DZFS_TEXT_SIZE])
{
    struct dzfs_stat entry;
    memcpy(name, node->name, DZFS_TEXT_SIZE);
    for (unsigned number = 1; dzfs_check_name(name) || dzfs_lookup(fs->volume, name, &entry) == 0;
         number++)
        snprintf(name, DZFS_TEXT_SIZE, "unsaved-%u", number);
    return store_held(fs, node, name, false);
}

static int rename_stored(struct fs *fs, struct node *node, const char *to, bool replace)
{
    /* The file that goes must be replaced by all that has been written, not by an empty entry. */
    int error = replace ? node_store(fs, node) : 0;
    struct dzfs_stat entry;
    if (!error)
        error = node_entry(fs, node, &entry);
    if (error)
        return error;
    const struct dzfs_meta *meta = node->draft ? &node->meta : NULL;
    return fs_errno(dzfs_rename_with(fs->volume, entry.name, to, meta, replace ? DZFS_REPLACE : 0));
}

/* Gives `node` the name `to` on the volume, in place of any `victim`. */
static int move_on_volume(struct fs *fs, struct node *node, const char *to, struct node *victim,
                          pid_t caller)
{
    bool replace = victim && victim->place == NODE_STORED;
    struct dzfs_stat entry = {0};
    int error = replace ? node_entry(fs, victim, &entry) : fs_errno(dzfs_check_name(to));
    if (error)
        return error;
    const char *target = replace ? entry.name : to;
    if (victim)
        keep_contents(fs, victim);

    struct dzfs_meta meta = node->meta;
    unsigned chosen = node->chosen;
    if (node->draft)
        error = finish_draft(fs, node, to, victim, caller);
    if (!error && node->place == NODE_HELD)
        error = store_held(fs, node, target, replace);
    else if (!error)
        error = rename_stored(fs, node, target, replace);
    if (error) {
        node->meta = meta;
        node->chosen = chosen;
        return error;
    }
    node->draft = node->draft && temporary_is_draft_name(to);
    /* A duplicate is known by its slot, and the volume has just chosen which slot lives on. */
    if (replace && dzfs_lookup(fs->volume, target, &entry) == 0)
        node->slot = entry.slot;
    return 0;
}

int fs_rename(struct fs *fs, const char *from, const char *to, bool replace, pid_t caller)
{
    if (fs->config.read_only)
        return -EROFS;
    struct node *node = fs_find(fs, from);
    struct node *victim = fs_find(fs, to);
    if (!node)
        return -ENOENT;
    if (victim && !replace)
        return -EEXIST;
    if (victim == node)
        return 0;
    /* Even if the backup's name is refused: vim then copies the file elsewhere and unlinks it. */
    if (temporary_is_backup(from, to))
        leave_legacy(fs, node, caller);

    bool stays_held = node->place == NODE_HELD && reason_to_hold(to, 0, caller) &&
                      !(victim && victim->place == NODE_STORED);
    int error = stays_held ? 0 : move_on_volume(fs, node, to, victim, caller);
    if (!error) {
        snprintf(node->name, sizeof node->name, "%s", to);
        if (victim) {
            /* A listing in progress then meets the name exactly once. */
            node_swap_positions(fs, node, victim);
            orphan(fs, victim);
        }
        touch_root(fs);
    }
    node_tidy(fs, node);
    return error || stays_held ? error : fs_changed(fs);
}
