#include "tools/formats/cardfile.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool is_regular(DIR *folder, const char *name)
{
    struct stat status;
    return fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISREG(status.st_mode);
}

char *card_find(const char *folder, const char *name)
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

static int add_comment(struct card *card, const char *line)
{
    size_t length = card->comments ? strlen(card->comments) : 0;
    char *longer = realloc(card->comments, length + strlen(line) + sizeof "\r\n");
    if (!longer)
        return -ENOMEM;
    stpcpy(stpcpy(longer + length, line), "\r\n");
    card->comments = longer;
    return 0;
}

static int add_disk(struct card *card, const struct textfile *text, const char *name, bool indented)
{
    if (card->count == CARD_MAX_DISKS) {
        card->ignored++;
        return 0;
    }
    char *copy = strdup(name);
    if (!copy)
        return -ENOMEM;
    card->disks[card->count++] = (struct card_disk){
        .name = copy, .line = text->line, .crlf = text->crlf, .padded = indented || text->trimmed};
    return 0;
}

int card_parse(struct card *card, struct textfile *text)
{
    card->bom = text->bom;
    card->utf16 = text->utf16;
    int error = 0;
    for (const char *line; !error && (line = textfile_line(text));) {
        const char *start = line + strspn(line, " \t");
        if (*start == '#')
            error = add_comment(card, start);
        else if (*start)
            error = add_disk(card, text, start, start != line);
        else if (!card->blank_line)
            card->blank_line = text->line;
    }
    return error;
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

void card_free(struct card *card)
{
    for (size_t i = 0; i < card->count; i++) {
        free(card->disks[i].name);
        free(card->disks[i].path);
    }
    free(card->comments);
    free(card->path);
    *card = (struct card){0};
}
