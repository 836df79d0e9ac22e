#include "fuse/process.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PROC_PATH_SIZE 32

bool process_is_named(pid_t process, const char *program)
{
    char path[PROC_PATH_SIZE];
    snprintf(path, sizeof path, "/proc/%d/comm", process);
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char name[32];
    bool same = fscanf(file, "%31[^\n]", name) == 1 && strcmp(name, program) == 0;
    fclose(file);
    return same;
}

/* A descriptor shows as a link to its file, and the link's own mode says how that was opened. */
static bool writes_to(int descriptors, const char *number, const char *name)
{
    struct stat link;
    if (fstatat(descriptors, number, &link, AT_SYMLINK_NOFOLLOW) != 0 || !(link.st_mode & S_IWUSR))
        return false;
    char path[PATH_MAX];
    ssize_t length = readlinkat(descriptors, number, path, sizeof path - 1);
    path[length > 0 ? length : 0] = '\0';
    const char *slash = strrchr(path, '/');
    return slash && strcmp(slash + 1, name) == 0;
}

bool process_is_writing(pid_t process, const char *name)
{
    char path[PROC_PATH_SIZE];
    snprintf(path, sizeof path, "/proc/%d/fd", process);
    DIR *descriptors = opendir(path);
    if (!descriptors)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(descriptors));)
        found = writes_to(dirfd(descriptors), entry->d_name, name);
    closedir(descriptors);
    return found;
}
