#include "tools/drives/mount_point.h"

#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

static unsigned ask_partition(const char *folder)
{
    char digit;
    bool known = getxattr(folder, "user.dzfs.partition", &digit, 1) == 1;
    return known && digit >= '1' && digit <= '9' ? (unsigned)(digit - '0') : 1;
}

bool mount_point_find(const char *path, struct mount_point *mount)
{
    struct stat status;
    char folder[PATH_MAX];
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode) || !realpath(path, folder))
        return false;
    FILE *table = setmntent("/proc/self/mounts", "re");
    if (!table)
        return false;
    bool found = false;
    struct mntent entry;
    char line[4 * PATH_MAX];
    /* Of several mounts on one folder, the last is the one on top. */
    while (getmntent_r(table, &entry, line, sizeof line)) {
        if (strcmp(entry.mnt_dir, folder) != 0)
            continue;
        found = strcmp(entry.mnt_type, "fuse.dzfs") == 0;
        snprintf(mount->image, sizeof mount->image, "%s", entry.mnt_fsname);
        mount->read_only = hasmntopt(&entry, MNTOPT_RO) != NULL;
    }
    endmntent(table);
    if (found)
        mount->partition = ask_partition(folder);
    return found;
}
