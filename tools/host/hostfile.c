#include "tools/host/hostfile.h"

#include "dzfs/device/host.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           (S_ISBLK(first.st_mode) || (S_ISREG(first.st_mode) && first.st_size > 0)) &&
           dzfs_host_same_file(&first, &second);
}

bool hostfile_same_entry(const char *folder, const char *a, const char *b)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return true;
    struct stat status;
    bool both_found = fstatat(dirfd(listing), a, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
                      fstatat(dirfd(listing), b, &status, AT_SYMLINK_NOFOLLOW) == 0;
    /* Inode numbers would not tell: through FUSE, each spelling of a name gets its own. */
    int listed = 0;
    for (const struct dirent *entry; both_found && (entry = readdir(listing));)
        listed += strcmp(entry->d_name, a) == 0 || strcmp(entry->d_name, b) == 0;
    closedir(listing);
    return both_found && listed < 2;
}

dev_t hostfile_device(const char *path)
{
    char copy[PATH_MAX], *part = copy;
    (void)snprintf(copy, sizeof copy, "%s", path);
    struct stat status;
    while (stat(part, &status) != 0) {
        if (errno != ENOENT || strcmp(part, ".") == 0)
            return 0;
        part = dirname(part);
    }
    return status.st_dev;
}

int hostfile_make_folder(const char *path)
{
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    for (char *slash = copy; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(copy, 0777); /* if this fails, so will the last one */
        *slash = '/';
    }
    struct stat status;
    if ((mkdir(path, 0777) != 0 && errno != EEXIST) || stat(path, &status) != 0)
        return -errno;
    return S_ISDIR(status.st_mode) ? 0 : -ENOTDIR;
}
