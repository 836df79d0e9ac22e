/* A file's type, attributes, load address and time, as modes and extended attributes. */
#include "dzfs/layout/text.h"
#include "fuse/node.h"
#include "fuse/temporary.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/xattr.h>

#define XATTR_TYPE "user.dzfs.type"
#define XATTR_ATTRIBUTES "user.dzfs.attributes"
#define XATTR_LOAD "user.dzfs.load"
#define STAT_BLOCK_SIZE 512

static void set_attributes(struct node *node, unsigned mask, unsigned attributes)
{
    node->meta.attributes = (uint8_t)((node->meta.attributes & ~mask) | (attributes & mask));
}

static unsigned attributes_of_mode(mode_t mode)
{
    return (mode & S_IWUSR ? 0U : DZFS_ATTR_READ_ONLY) |
           (mode & S_IXUSR ? DZFS_ATTR_EXECUTABLE : 0U);
}

static mode_t mode_of(const struct node *node)
{
    if (node->place == NODE_IS_ROOT)
        return S_IFDIR | 0777;
    return S_IFREG | 0444U | (node->meta.attributes & DZFS_ATTR_READ_ONLY ? 0U : 0222U) |
           (node->meta.attributes & DZFS_ATTR_EXECUTABLE ? 0111U : 0U);
}

void fs_stat(const struct fs *fs, const struct node *node, struct stat *stat)
{
    bool is_root = node->place == NODE_IS_ROOT;
    size_t room = node->size > DZFS_FILE_MAX ? node->size : DZFS_FILE_MAX;
    *stat = (struct stat){
        .st_ino = node->inode,
        .st_mode = mode_of(node) & ~fs->config.umask,
        .st_nlink = is_root ? 2 : node->place != NODE_ORPHAN,
        .st_uid = fs->config.uid,
        .st_gid = fs->config.gid,
        .st_size = (off_t)node->size,
        .st_blksize = DZFS_FILE_MAX,
        .st_blocks = is_root ? 0 : (blkcnt_t)((room + STAT_BLOCK_SIZE - 1) / STAT_BLOCK_SIZE),
        .st_atim.tv_sec = node->mtime,
        .st_mtim.tv_sec = node->mtime,
        .st_ctim.tv_sec = node->mtime,
    };
}

void node_set_mtime(struct node *node, time_t mtime)
{
    if (node->meta.modified.year && mtime >= node->mtime && mtime - node->mtime < 2)
        return;
    /* Show what the disk will hold, so that nothing seems to change at the next mount. */
    node->meta.modified = dzfs_time_from_unix(mtime, false);
    node->meta.modified.second &= (uint8_t)~1U;
    node->mtime = dzfs_time_to_unix(node->meta.modified, false);
}

void node_start_mode(struct node *node, mode_t mode)
{
    node->meta.attributes = (uint8_t)attributes_of_mode(mode);
    node->chosen =
        (mode & S_IWUSR ? 0U : CHOSE_READ_ONLY) | (mode & S_IXUSR ? CHOSE_EXECUTABLE : 0U);
    /* A draft's first mode only keeps others out. Any other file's is meant. */
    if (!node->draft)
        node->chosen |= CHOSE_READ_ONLY;
}

static struct dzfs_meta guess(const struct node *node, const char *name)
{
    struct dzfs_meta meta;
    dzfs_guess_meta(name, node->data, node->size, &meta);
    return meta;
}

void node_notice_choices(struct node *node)
{
    struct dzfs_meta usual = guess(node, node->name);
    if (node->meta.type != usual.type)
        node->chosen |= CHOSE_TYPE;
    if (node->meta.load != usual.load)
        node->chosen |= CHOSE_LOAD;
    if ((node->meta.attributes ^ usual.attributes) & DZFS_ATTR_EXECUTABLE)
        node->chosen |= CHOSE_EXECUTABLE;
}

/* Copies the properties named by CHOSE_ bits. */
static void take(struct node *node, const struct dzfs_meta *meta, unsigned which)
{
    if (which & CHOSE_TYPE)
        node->meta.type = meta->type;
    if (which & CHOSE_LOAD)
        node->meta.load = meta->load;
    if (which & CHOSE_EXECUTABLE)
        set_attributes(node, DZFS_ATTR_EXECUTABLE, meta->attributes);
    if (which & CHOSE_READ_ONLY)
        set_attributes(node, DZFS_ATTR_READ_ONLY, meta->attributes);
    if (which & CHOSE_HIDDEN_AND_SYSTEM)
        set_attributes(node, DZFS_ATTR_HIDDEN | DZFS_ATTR_SYSTEM, meta->attributes);
}

void node_guess(struct node *node, const char *name)
{
    struct dzfs_meta usual = guess(node, name);
    take(node, &usual, (CHOSE_TYPE | CHOSE_LOAD | CHOSE_EXECUTABLE) & ~node->chosen);
}

struct legacy node_legacy(struct fs *fs, struct node *node)
{
    if (node_load(fs, node) == 0)
        node_notice_choices(node);
    struct legacy legacy = {
        .meta = node->meta,
        .chosen = node->chosen | CHOSE_READ_ONLY | CHOSE_HIDDEN_AND_SYSTEM,
    };
    memcpy(legacy.name, node->name, sizeof legacy.name);
    return legacy;
}

void node_inherit(struct node *node, const struct legacy *legacy)
{
    unsigned which = legacy->chosen & ~node->chosen;
    /* A program that gave the new file a mode has already said whether to add E. */
    if ((node->chosen & CHOSE_READ_ONLY) && (legacy->meta.attributes & DZFS_ATTR_EXECUTABLE))
        which &= ~(unsigned)CHOSE_EXECUTABLE;
    take(node, &legacy->meta, which);
    node->chosen |= which;
    node->meta.created = legacy->meta.created;
}

/* Gives `node` the properties of `changed`, a copy of it, on the volume too. */
static int apply(struct fs *fs, struct node *node, const struct node *changed)
{
    if (fs->config.read_only)
        return -EROFS;
    /* Unstored contents take their properties with them, so that the two never disagree. */
    bool now = node->place == NODE_STORED && node->change == CHANGE_NONE;
    if (now) {
        struct dzfs_stat entry;
        int error = node_entry(fs, node, &entry);
        if (!error)
            error = dzfs_set_meta(fs->volume, entry.name, &changed->meta);
        if (error)
            return fs_errno(error);
    }
    *node = *changed;
    return now ? fs_changed(fs) : 0;
}

int fs_chmod(struct fs *fs, struct node *node, mode_t mode)
{
    struct node changed = *node;
    unsigned attributes = attributes_of_mode(mode);
    set_attributes(&changed, DZFS_ATTR_READ_ONLY, attributes);
    changed.chosen |= CHOSE_READ_ONLY;

    /*
     * cp -p, tar and rsync give a Z80 program the 0644 that it had on the host. That must not undo
     * the E that its header has just earned.
     */
    bool arriving = node->filling || node->place == NODE_HELD ||
                    (node->draft && temporary_is_draft_name(node->name));
    bool differs = (attributes ^ node->meta.attributes) & DZFS_ATTR_EXECUTABLE;
    if (differs && ((mode & S_IXUSR) || !arriving || (node->chosen & CHOSE_EXECUTABLE))) {
        set_attributes(&changed, DZFS_ATTR_EXECUTABLE, attributes);
        changed.chosen |= CHOSE_EXECUTABLE;
    }
    return apply(fs, node, &changed);
}

int fs_set_mtime(struct fs *fs, struct node *node, time_t mtime)
{
    struct node changed = *node;
    if (node->place == NODE_IS_ROOT)
        changed.mtime = mtime;
    else
        node_set_mtime(&changed, mtime);
    return apply(fs, node, &changed);
}

size_t fs_list_xattrs(const struct node *node, const char **names)
{
    /* Copiers go in this order, and once R is set the kernel lets only root set the others. */
    static const char all[] = XATTR_TYPE "\0" XATTR_LOAD "\0" XATTR_ATTRIBUTES;
    *names = all;
    return node->place == NODE_IS_ROOT ? 0 : sizeof all;
}

int fs_get_xattr(const struct node *node, const char *name, char value[FS_XATTR_SIZE])
{
    if (node->place == NODE_IS_ROOT)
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
    return dzfs_parse_attributes(text, &node->meta.attributes);
}

/*
 * `setfattr -v 0x5000` decodes its argument, and sends two bytes. Taking them for text would refuse
 * the most natural spelling, or worse, read 0x4430 as "D0".
 */
static bool is_decoded_address(const char *name, const char *value, size_t size)
{
    return strcmp(name, XATTR_LOAD) == 0 && size == 2 && !isdigit((uint8_t)value[0]);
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
    if (is_decoded_address(name, value, size))
        snprintf(text, sizeof text, "%02X%02X", (uint8_t)value[0], (uint8_t)value[1]);
    else if (!copy_text(text, sizeof text, value, size))
        return -EINVAL;
    struct node changed = *node;
    return parse_xattr(&changed, name, text) ? apply(fs, node, &changed) : -EINVAL;
}
