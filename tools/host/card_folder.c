#include "tools/host/card_folder.h"

#include "tools/host/infile.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool is_regular(DIR *folder, const char *name)
{
    struct stat status;
    return fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISREG(status.st_mode);
}

/*
 * The path, to be freed, of the regular file that FAT would find in `folder` under `name`: in any
 * case, though an exact match wins. NULL if none. Links are not followed out of the folder.
 */
static char *card_find(const char *folder, const char *name)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return NULL;
    char best[NAME_MAX + 1] = "";
    for (const struct dirent *entry; strcmp(best, name) != 0 && (entry = readdir(listing));) {
        bool better =
            !best[0] || strcmp(entry->d_name, name) == 0 || strcmp(entry->d_name, best) < 0;
        if (better && strcasecmp(entry->d_name, name) == 0 && is_regular(listing, entry->d_name))
            (void)snprintf(best, sizeof best, "%s", entry->d_name);
    }
    closedir(listing);
    char *path;
    return best[0] && asprintf(&path, "%s/%s", folder, best) >= 0 ? path : NULL;
}

int card_read(struct card *card, const char *folder)
{
    *card = (struct card){0};
    DIR *listing = opendir(folder);
    if (!listing)
        return -errno;
    closedir(listing);
    card->path = card_find(folder, CARD_FILE);
    if (!card->path)
        return -ENOENT;

    struct textfile text;
    int error = textfile_read(&text, card->path, CARD_FILE_LIMIT);
    if (!error)
        error = card_parse(card, &text);
    textfile_free(&text);
    for (size_t i = 0; i < card->count; i++)
        card->disks[i].path = card_find(folder, card->disks[i].name);
    return error;
}
