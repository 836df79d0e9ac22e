#include "fuse/fs.h"

#include "fuse/outside.h"

#include <errno.h>
#include <stdlib.h>

#define STAT_BLOCK_SIZE 512

struct fs *fs_new(dzfs_volume *volume, const struct fs_config *config)
{
    struct fs *fs = calloc(1, sizeof *fs);
    if (!fs)
        return NULL;
    fs->volume = volume;
    fs->config = *config;
    fs->root.place = NODE_ROOT;
    fs->root.inode = FOLDER_ROOT_INODE;
    fs->editors = config->no_editors ? NULL : editors_new();
    if ((!fs->editors && !config->no_editors) || outside_match_nodes(fs) != 0) {
        fs_free(fs);
        return NULL;
    }
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    fs->root.mtime = (struct timespec){.tv_sec = dzfs_time_to_unix(info.created, false)};
    fs->root.ctime = fs->root.mtime;
    return fs;
}

void fs_free(struct fs *fs)
{
    folder_free(&fs->folder);
    free(fs->editors);
    free(fs);
}

void fs_yield(struct fs *fs, bool idle)
{
    struct dzfs_share *share = fs->config.share;
    /* This can fail only for a gzip image with unsynced writes, and storage.c leaves none. */
    if (share && (idle || dzfs_share_wanted(share)))
        (void)dzfs_share_unlock(share);
}

int fs_refresh(struct fs *fs, bool wait)
{
    int error = outside_lock(fs, wait ? TO_LIST : TO_PEEK);
    return error == -EBUSY && !wait ? 0 : error;
}

void fs_statfs(struct fs *fs, struct statvfs *stat)
{
    (void)fs_refresh(fs, false); /* df and umount should work with no image */
    struct dzfs_info info;
    dzfs_get_info(fs->volume, &info);
    uint32_t promised = fs->folder.count_in[NODE_NEW];
    uint32_t free_slots = info.free_slots > promised ? info.free_slots - promised : 0;
    *stat = (struct statvfs){
        .f_bsize = DZFS_FILE_MAX,
        .f_frsize = DZFS_FILE_MAX,
        .f_blocks = info.slots,
        .f_bfree = free_slots,
        .f_bavail = free_slots,
        .f_files = info.slots,
        .f_ffree = free_slots,
        .f_favail = free_slots,
        .f_namemax = DZFS_NAME_MAX,
    };
}

struct node *fs_root(struct fs *fs)
{
    return &fs->root;
}

struct node *fs_find(const struct fs *fs, const char *name)
{
    return folder_find(&fs->folder, name);
}

struct node *fs_next(const struct fs *fs, uint64_t *position)
{
    return folder_next(&fs->folder, position);
}

const char *fs_name(const struct node *node)
{
    return node->name;
}

static mode_t mode_of(const struct node *node)
{
    if (node->place == NODE_ROOT)
        return S_IFDIR | 0777;
    bool executable = (node->meta.attributes & DZFS_ATTR_EXECUTABLE) && !node->hides_e;
    return S_IFREG | 0444U | (node->meta.attributes & DZFS_ATTR_READ_ONLY ? 0U : 0222U) |
           (executable ? 0111U : 0U);
}

void fs_stat(const struct fs *fs, const struct node *node, struct stat *stat)
{
    bool is_root = node->place == NODE_ROOT;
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
        .st_atim = node->mtime,
        .st_mtim = node->mtime,
        .st_ctim = node->ctime,
    };
}

void fs_retain(struct node *node)
{
    node->references++;
}

void fs_forget(struct fs *fs, struct node *node, uint64_t count)
{
    node->references -= count;
    folder_tidy(&fs->folder, node);
}
