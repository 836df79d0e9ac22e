#include "tools/image/contents.h"

#include "tools/cli/output.h"
#include "tools/host/hostfile.h"
#include "tools/host/infile.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* False if the path would be too long. */
static bool join(char path[PATH_MAX], const char *folder, const char *name)
{
    const char *slash = *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
    return snprintf(path, PATH_MAX, "%s%s%s", folder, slash, name) < PATH_MAX;
}

/* Paths start at the current folder, as for makeimgfile, or else at the list's. */
static const char *locate(const char *item, const char *folder, char found[PATH_MAX])
{
    if (join(found, ".", item) && access(item, F_OK) == 0)
        return strcmp(item, "-") == 0 ? found : item;
    return item[0] != '/' && join(found, folder, item) && access(found, F_OK) == 0 ? found : NULL;
}

/* In UTF-8, a byte above 127 never stands alone; in a Windows code page, it mostly does. */
static bool looks_like_code_page(const char *text)
{
    for (size_t i = 0; text[i]; i++)
        if (text[i] & 0x80 && !(text[i + 1] & 0x80) && !(i > 0 && text[i - 1] & 0x80))
            return true;
    return false;
}

static bool add_listed(char *item, const char *folder, struct sources *sources)
{
    /* Windows quotes a path that is copied, and parts it with backslashes. */
    char found[PATH_MAX];
    const char *path = locate(item, folder, found);
    size_t length = strlen(item);
    if (!path && length > 2 && item[0] == '"' && item[length - 1] == '"') {
        item[length - 1] = '\0';
        item++;
    }
    for (char *slash = item; !path && (slash = strchr(slash, '\\'));)
        *slash = '/';
    if (!path)
        path = locate(item, folder, found);
    if (!path && looks_like_code_page(item)) {
        cli_error("%s: %s: no such file, and the list is not in UTF-8; save it as UTF-8",
                  sources->image, item);
        return false;
    }
    /* A missing file is reported later, with all the others. */
    if (!path)
        path = strcmp(item, "-") == 0 ? "./-" : item;

    struct source *source = sources_add(sources, path, NULL, true);
    if (source)
        source->listed = true;
    return source != NULL;
}

bool contents_parse(struct textfile *text, const char *path, const char *folder,
                    struct manifest *manifest, struct sources *sources)
{
    char *item = textfile_item(text);
    if (item && manifest_starts(item))
        return manifest_parse(text, item, path, folder, manifest, sources);
    for (; item; item = textfile_item(text)) {
        if (sources->count == DZFS_MAX_FILES) {
            cli_error("%s: line %u: too many files: no disk holds more than %d", path, text->line,
                      DZFS_MAX_FILES);
            return false;
        }
        if (!add_listed(item, folder, sources))
            return false;
    }
    return true;
}

static bool read_text(struct textfile *text, const char *path)
{
    int error = textfile_read(text, path, LIST_LIMIT);
    if (error == -EFBIG)
        cli_error("%s: too large: a list can be at most 1 MiB", path);
    else if (error == -EILSEQ)
        cli_error("%s: %s; --from takes a folder, or a list of files", path,
                  textfile_strerror(error));
    else if (error)
        cli_error("%s: %s", path, textfile_strerror(error));
    return !error;
}

static bool gather_list(const char *path, struct manifest *manifest, struct sources *sources)
{
    struct textfile text;
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    bool good =
        read_text(&text, path) && contents_parse(&text, path, dirname(copy), manifest, sources);
    textfile_free(&text);
    return good;
}

static bool gather_manifest(const char *path, const char *folder, struct manifest *manifest,
                            struct sources *sources)
{
    struct textfile text;
    if (!read_text(&text, path))
        return false;
    const char *first = textfile_item(&text);
    bool good = manifest_parse(&text, first ? first : "", path, folder, manifest, sources);
    textfile_free(&text);
    return good;
}

struct scan {
    const char *folder;
    bool bare, has_manifest;
    size_t listed; /* how many sources the manifest gave */
    bool image_exists;
    struct stat image;
};

static bool is_left_out(const struct scan *scan, const struct dirent *entry, const char *path,
                        const struct sources *sources)
{
    const char *name = entry->d_name;
    for (size_t i = 0; i < scan->listed; i++)
        if (strcmp(sources->items[i].name, name) == 0)
            return true;
    if (strcmp(name, MANIFEST_NAME) == 0 || (name[0] == '.' && scan->has_manifest))
        return true;
    /* Hidden folders, such as .git, and the image itself. */
    struct stat status;
    if ((name[0] != '.' && !scan->image_exists) || stat(path, &status) != 0)
        return false;
    return (name[0] == '.' && S_ISDIR(status.st_mode)) ||
           (scan->image_exists && hostfile_same(&status, &scan->image));
}

/* Reading a pipe or a device that lies in the folder, or is linked there, could wait for ever. */
static bool is_special(const struct dirent *entry, const char *path)
{
    struct stat status;
    return entry->d_type != DT_REG && stat(path, &status) == 0 && !S_ISREG(status.st_mode) &&
           !S_ISDIR(status.st_mode);
}

static bool add_entry(const struct scan *scan, const struct dirent *entry, struct sources *sources)
{
    char path[PATH_MAX];
    if (!join(path, scan->folder, entry->d_name)) {
        cli_error("%s: %s", scan->folder, strerror(ENAMETOOLONG));
        return false;
    }
    if (is_left_out(scan, entry, path, sources))
        return true;
    if (is_special(entry, path)) {
        cli_error("%s: %s: not a regular file; move it out of the folder", sources->image, path);
        return false;
    }
    return sources_add(sources, path, NULL, scan->bare) != NULL;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const struct source *)a)->path, ((const struct source *)b)->path);
}

/* The manifest's files come first, and then any others, by name. */
static bool gather_folder(DIR *listing, struct scan *scan, struct manifest *manifest,
                          struct sources *sources)
{
    char path[PATH_MAX];
    scan->has_manifest = join(path, scan->folder, MANIFEST_NAME) && access(path, F_OK) == 0;
    if (scan->has_manifest && !gather_manifest(path, scan->folder, manifest, sources))
        return false;
    scan->listed = sources->count;
    scan->image_exists = stat(sources->image, &scan->image) == 0;

    const struct dirent *entry;
    for (errno = 0; (entry = readdir(listing)); errno = 0)
        if (!add_entry(scan, entry, sources))
            return false;
    if (errno) {
        cli_error("%s: %s", scan->folder, strerror(errno));
        return false;
    }
    if (sources->count > scan->listed)
        qsort(sources->items + scan->listed, sources->count - scan->listed, sizeof *sources->items,
              compare_paths);
    return true;
}

bool contents_gather(const char *from, bool bare, struct manifest *manifest,
                     struct sources *sources)
{
    DIR *listing = opendir(from);
    if (!listing)
        return gather_list(from, manifest, sources);
    bool good =
        gather_folder(listing, &(struct scan){.folder = from, .bare = bare}, manifest, sources);
    closedir(listing);
    return good;
}
