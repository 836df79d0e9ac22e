#include "fuse/properties.h"

#include "dzfs/layout/text.h"
#include "fuse/outside.h"
#include "fuse/storage.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/xattr.h>

#define XATTR_TYPE "user.dzfs.type"
#define XATTR_ATTRIBUTES "user.dzfs.attributes"
#define XATTR_LOAD "user.dzfs.load"

/* Brings a node up to date before its properties change. */
static int begin(struct fs *fs, const struct node *node)
{
    if (fs->config.read_only)
        return -EROFS;
    int error = node->place == NODE_STORED ? outside_lock(fs, TO_WRITE) : 0;
    return node->superseded ? -EIO : error;
}

/* Gives `node` the properties of `changed`, a copy of it, on the volume too. */
static int apply(struct fs *fs, struct node *node, const struct node *changed)
{
    /* Unstored contents take their properties with them, so that the two never disagree. */
    bool now = node->place == NODE_STORED && node->change == CHANGE_NONE;
    int error = now ? storage_set_meta(fs, node, &changed->meta) : 0;
    if (error)
        return error;
    node->meta = changed->meta;
    node->chosen = changed->chosen;
    node->hides_e = changed->hides_e;
    node->mtime = changed->mtime;
    node_mark_changed(node);
    return 0;
}

/*
 * cp -p, tar and rsync give a Z80 program the 0644 that it had on the host. That must not clear the
 * E that it has just been given for its header.
 */
static bool keeps_e(const struct fs *fs, const struct node *node, unsigned differences)
{
    bool arriving = node->filling ||
                    (node->draft && (node->held || editors_is_draft_name(fs->editors, node->name)));
    bool about_writing = node->hides_e && (differences & CHOSE_READ_ONLY);
    return (node->meta.attributes & DZFS_ATTR_EXECUTABLE) && !(node->chosen & CHOSE_EXECUTABLE) &&
           (arriving || about_writing);
}

int fs_chmod(struct fs *fs, struct node *node, mode_t mode)
{
    int error = begin(fs, node);
    if (error)
        return error;
    struct node changed = *node;
    struct dzfs_meta wanted = choices_of_mode(mode);
    unsigned differences = choices_differences(&wanted, &node->meta);
    choices_make(&changed, &wanted, CHOSE_READ_ONLY);
    if (!(differences & CHOSE_EXECUTABLE))
        changed.hides_e = false;
    else if (keeps_e(fs, node, differences))
        changed.hides_e |= node->draft; /* or rsync's next run would chmod it again */
    else
        choices_make(&changed, &wanted, CHOSE_EXECUTABLE);
    return apply(fs, node, &changed);
}

int fs_set_mtime(struct fs *fs, struct node *node, const struct timespec *mtime)
{
    int error = begin(fs, node);
    if (error)
        return error;
    struct node changed = *node;
    if (mtime)
        node_set_mtime(&changed, *mtime);
    else
        node_mark_modified(&changed);
    return apply(fs, node, &changed);
}

size_t fs_list_xattrs(const struct node *node, const char **names)
{
    /* cp and the like set these in order. R comes last, as only root can set any after it. */
    static const char all[] = XATTR_TYPE "\0" XATTR_LOAD "\0" XATTR_ATTRIBUTES;
    *names = all;
    return node->place == NODE_ROOT ? 0 : sizeof all;
}

int fs_get_xattr(const struct node *node, const char *name, char value[FS_XATTR_SIZE])
{
    if (node->place == NODE_ROOT)
        return -ENODATA;
    if (strcmp(name, XATTR_TYPE) == 0)
        return snprintf(value, FS_XATTR_SIZE, "%s", dzfs_type_name(node->meta.type));
    if (strcmp(name, XATTR_ATTRIBUTES) == 0)
        return (int)strlen(dzfs_format_attributes(node->meta.attributes, value));
    if (strcmp(name, XATTR_LOAD) == 0)
        return snprintf(value, FS_XATTR_SIZE, "0x%04X", node->meta.load);
    return -ENODATA;
}

static bool parse_xattr(struct node *node, const char *name, const char *text)
{
    if (strcmp(name, XATTR_TYPE) == 0) {
        node->chosen |= CHOSE_TYPE;
        return dzfs_parse_type(text, &node->meta.type);
    }
    if (strcmp(name, XATTR_LOAD) == 0) {
        node->chosen |= CHOSE_LOAD;
        return dzfs_parse_address(text, &node->meta.load);
    }
    node->chosen |= CHOSE_READ_ONLY | CHOSE_EXECUTABLE | CHOSE_HIDDEN_AND_SYSTEM;
    node->hides_e = false;
    return dzfs_parse_attributes(text, &node->meta.attributes);
}

static bool copy_text(char *text, size_t room, const char *value, size_t size)
{
    /* Some programs count a C string's NUL, or leave a newline. */
    if (size > 0 && (value[size - 1] == '\0' || value[size - 1] == '\n'))
        size--;
    if (size >= room || memchr(value, '\0', size))
        return false;
    memcpy(text, value, size);
    text[size] = '\0';
    return true;
}

int fs_set_xattr(struct fs *fs, struct node *node, const char *name, const char *value, size_t size,
                 int flags)
{
    char text[2 * FS_XATTR_SIZE];
    if (fs_get_xattr(node, name, text) < 0)
        return -ENOTSUP;
    if (flags & XATTR_CREATE)
        return -EEXIST;
    /* `setfattr -v 0x3000` decodes its argument and sends two bytes, which can look like text. */
    if (strcmp(name, XATTR_LOAD) == 0 && size == 2)
        snprintf(text, sizeof text, "%02X%02X", (uint8_t)value[0], (uint8_t)value[1]);
    else if (!copy_text(text, sizeof text, value, size))
        return -EINVAL;
    int error = begin(fs, node);
    if (error)
        return error;
    struct node changed = *node;
    return parse_xattr(&changed, name, text) ? apply(fs, node, &changed) : -EINVAL;
}

int fs_remove_xattr(struct fs *fs, struct node *node, const char *name)
{
    char text[FS_XATTR_SIZE];
    if (fs_get_xattr(node, name, text) < 0)
        return -ENODATA;
    int error = begin(fs, node);
    if (error || (error = storage_load(fs, node)))
        return error;
    choices_infer(node);
    struct node changed = *node;
    if (strcmp(name, XATTR_TYPE) == 0)
        changed.chosen &= ~(unsigned)CHOSE_TYPE;
    else if (strcmp(name, XATTR_LOAD) == 0)
        changed.chosen &= ~(unsigned)CHOSE_LOAD;
    else /* R and E belong to the mode */
        choices_make(&changed, &(struct dzfs_meta){0}, CHOSE_HIDDEN_AND_SYSTEM);
    choices_guess(&changed, changed.name);
    error = apply(fs, node, &changed);
    folder_tidy(&fs->folder, node);
    return error;
}
