#include "tools/image/contents.h"

#include "dzfs/device/host.h"
#include "tools/cli/output.h"
#include "tools/host/infile.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_NAMED = 12 /* of the files that are passed over */
};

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
    /* Windows quotes a path that is copied, and has backslashes in it. */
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
    unsigned flags;
    bool has_manifest;
    size_t listed; /* how many sources the manifest gave */
    bool image_exists;
    struct stat image;
    size_t passed_over;
    char passed_names[MOST_NAMED * (NAME_MAX + sizeof ", ")];
};

/* What operating systems and git leave in a folder. */
static bool is_junk(const char *name)
{
    static const char *const patterns[] = {".DS_Store", "._*",         "__MACOSX",
                                           "Thumbs.db", "desktop.ini", ".git"};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
        if (fnmatch(patterns[i], name, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

static void pass_over(struct scan *scan, const char *name)
{
    if (scan->passed_over++ < MOST_NAMED)
        stpcpy(stpcpy(strchr(scan->passed_names, '\0'), *scan->passed_names ? ", " : ""), name);
}

static void report_passed_over(const struct scan *scan)
{
    if (scan->passed_over > MOST_NAMED)
        cli_note("%s: passed over %s and %zu more", scan->folder, scan->passed_names,
                 scan->passed_over - MOST_NAMED);
    else if (scan->passed_over)
        cli_note("%s: passed over %s", scan->folder, scan->passed_names);
}

static bool is_accounted_for(const struct scan *scan, const char *name,
                             const struct sources *sources)
{
    for (size_t i = 0; i < scan->listed; i++)
        if (strcmp(sources->items[i].name, name) == 0)
            return true;
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strcmp(name, MANIFEST_NAME) == 0;
}

static bool can_be_stored(const struct source *source, const struct stat *status)
{
    return S_ISREG(status->st_mode) && dzfs_check_name(source->name) == 0 &&
           (status->st_size <= DZFS_FILE_MAX || source_may_shrink(source));
}

static bool add_entry(struct scan *scan, const char *name, struct sources *sources)
{
    char path[PATH_MAX];
    if (!join(path, scan->folder, name)) {
        cli_error("%s: %s", scan->folder, strerror(ENAMETOOLONG));
        return false;
    }
    struct stat status = {0}; /* sources_check() reports a file that cannot be found */
    bool found = stat(path, &status) == 0, picky = !(scan->flags & CONTENTS_WHAT_FITS);
    if (is_accounted_for(scan, name, sources) ||
        (found && scan->image_exists && dzfs_host_same_file(&status, &scan->image)))
        return true;
    if (is_junk(name) || (name[0] == '.' && (scan->has_manifest || S_ISDIR(status.st_mode)))) {
        pass_over(scan, name);
        return true;
    }
    /*
     * Reading a pipe or a device that lies in the folder, or is linked there, could wait for ever.
     */
    if (picky && found && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        cli_error("%s: %s: not a regular file; move it out of the folder", sources->image, path);
        return false;
    }
    const struct source *source = sources_add(sources, path, NULL, scan->flags & CONTENTS_BARE);
    if (source && !picky && !can_be_stored(source, &status)) {
        sources_drop_last(sources);
        pass_over(scan, name);
    }
    return source != NULL;
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* The manifest's files come first, and then any others, by name. */
static bool gather_folder(struct scan *scan, struct manifest *manifest, struct sources *sources)
{
    char path[PATH_MAX];
    scan->has_manifest = join(path, scan->folder, MANIFEST_NAME) && access(path, F_OK) == 0;
    if (scan->has_manifest && !gather_manifest(path, scan->folder, manifest, sources))
        return false;
    scan->listed = sources->count;
    scan->image_exists = stat(sources->image, &scan->image) == 0;

    struct dirent **entries;
    int count = scandir(scan->folder, &entries, NULL, compare_names);
    if (count < 0) {
        cli_error("%s: %s", scan->folder, strerror(errno));
        return false;
    }
    bool good = true;
    for (int i = 0; i < count; i++) {
        good = good && add_entry(scan, entries[i]->d_name, sources);
        free(entries[i]);
    }
    free((void *)entries);
    report_passed_over(scan);
    return good;
}

bool contents_gather(const char *from, unsigned flags, struct manifest *manifest,
                     struct sources *sources)
{
    struct stat status;
    sources->from_folder = true;
    if (stat(from, &status) != 0 || !S_ISDIR(status.st_mode))
        return gather_list(from, manifest, sources);
    return gather_folder(&(struct scan){.folder = from, .flags = flags}, manifest, sources);
}
