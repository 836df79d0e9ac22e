#include "fuse/editors.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define PROC_PATH_SIZE 32

struct editors {
    struct lookup {
        char name[DZFS_TEXT_SIZE];
        pid_t thread;
    } lookups[32];
    struct backup {
        char name[DZFS_TEXT_SIZE];
        pid_t process;
        bool usual_name;
        struct choices choices;
    } backups[8];
    size_t lookups_seen, backups_seen; /* each array keeps the latest */
};

struct editors *editors_new(void)
{
    return calloc(1, sizeof(struct editors));
}

/* ---- Names that a disk cannot take ---- */

#define RANDOM_LENGTH 6
#define ANY "[[:alnum:]]"
#define RANDOM ANY ANY ANY ANY ANY ANY
#define SMALL_LETTERS "abcdefghijklmnopqrstuvwxyz"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* What tells a temporary name from one that someone means to keep. mkstemp()'s flags always do. */
enum evidence {
    BY_SUFFIX,     /* people type these too */
    BY_NAME,       /* only programs make these */
    BY_RANDOM_END, /* .project.Xk3fQa, but not .project.config */
    BY_INVENTION,  /* notes.oXk3fQa, but not results.old2023 */
    BY_MKSTEMP,
};

static const struct pattern {
    const char *glob;
    size_t affix; /* characters around the name that it is built on */
    enum temporary kind;
    enum evidence evidence;
} patterns[] = {
    {".?*.sw[a-px]", 5, TEMPORARY_SWAP, BY_NAME},                 /* vim, nano */
    {".?*.kate-swp", 10, TEMPORARY_SWAP, BY_NAME},                /* Kate */
    {"#?*#", 2, TEMPORARY_SWAP, BY_NAME},                         /* Emacs's auto-save */
    {".#?*", 2, TEMPORARY_SWAP, BY_NAME},                         /* Emacs's lock */
    {".?*.un~", 5, TEMPORARY_DRAFT, BY_NAME},                     /* vim's undo file */
    {"*.tmp", 4, TEMPORARY_DRAFT, BY_SUFFIX},                     /* scripts */
    {"*.new", 4, TEMPORARY_DRAFT, BY_SUFFIX},                     /* scripts */
    {"*.part", 5, TEMPORARY_DRAFT, BY_SUFFIX},                    /* Firefox, KDE */
    {"*.partial", 8, TEMPORARY_DRAFT, BY_SUFFIX},                 /* other downloaders */
    {"*.crdownload", 11, TEMPORARY_DRAFT, BY_SUFFIX},             /* Chrome */
    {"Unconfirmed *.crdownload", 23, TEMPORARY_DRAFT, BY_SUFFIX}, /* Chrome */
    {".goutputstream-" RANDOM, 21, TEMPORARY_DRAFT, BY_NAME},     /* GIO */
    {".?*." RANDOM, 8, TEMPORARY_DRAFT, BY_RANDOM_END},           /* rsync */
    {"?*.[or]" RANDOM, 8, TEMPORARY_DRAFT, BY_INVENTION},         /* patch */
    {"?*." RANDOM, 7, TEMPORARY_DRAFT, BY_MKSTEMP},               /* GLib, Qt */
};

/* A pattern that is built round a name counts only if that name is short enough for a disk. */
static const struct pattern *find_pattern(const char *name)
{
    size_t length = strlen(name);
    for (const struct pattern *pattern = patterns; pattern < patterns + COUNT_OF(patterns);
         pattern++)
        if (length >= pattern->affix && length <= pattern->affix + DZFS_NAME_MAX &&
            fnmatch(pattern->glob, name, 0) == 0)
            return pattern;
    return NULL;
}

/* cp, tar and shells never use these flags. */
static bool is_mkstemp(int flags)
{
    return (flags & (O_ACCMODE | O_EXCL)) == (O_RDWR | O_EXCL);
}

bool editors_look_up(struct editors *editors, const char *name, pid_t caller)
{
    if (!editors)
        return false;
    struct lookup *lookup = &editors->lookups[editors->lookups_seen++ % COUNT_OF(editors->lookups)];
    snprintf(lookup->name, sizeof lookup->name, "%s", name);
    lookup->thread = caller;
    return strlen(name) > DZFS_NAME_MAX && find_pattern(name);
}

static unsigned count_lookups(const struct editors *editors, const char *name, size_t length,
                              pid_t caller)
{
    unsigned count = 0;
    for (size_t i = 0; i < COUNT_OF(editors->lookups); i++) {
        const struct lookup *lookup = &editors->lookups[i];
        count += lookup->thread == caller && strlen(lookup->name) == length &&
                 strncmp(lookup->name, name, length) == 0;
    }
    return count;
}

/*
 * patch creates its files with the same flags as cp. But cp was given its name, and looks for it
 * before the open() does. patch makes one up from a file that it has just looked at.
 */
static bool was_invented(const struct editors *editors, const char *name, size_t affix, int flags,
                         pid_t caller)
{
    size_t length = strlen(name);
    if (!(flags & O_EXCL) || count_lookups(editors, name, length, caller) > 1)
        return false;
    return strpbrk(name + length - RANDOM_LENGTH, CAPITALS) ||
           count_lookups(editors, name, length - affix, caller) > 0;
}

static bool has_evidence(const struct editors *editors, const struct pattern *pattern,
                         const char *name, int flags, pid_t caller)
{
    if (is_mkstemp(flags))
        return true;
    switch (pattern->evidence) {
    case BY_RANDOM_END:
        return strspn(name + strlen(name) - RANDOM_LENGTH, SMALL_LETTERS) < RANDOM_LENGTH;
    case BY_INVENTION:
        return was_invented(editors, name, pattern->affix, flags, caller);
    case BY_MKSTEMP:
        return false;
    default:
        return true;
    }
}

enum temporary editors_hold(const struct editors *editors, const char *name, int flags,
                            pid_t caller)
{
    bool fits = strlen(name) <= DZFS_NAME_MAX;
    if (!editors || (fits && !is_mkstemp(flags)))
        return TEMPORARY_NONE;
    const struct pattern *pattern = find_pattern(name);
    if (!pattern || !has_evidence(editors, pattern, name, flags, caller))
        return TEMPORARY_NONE;
    /* Vim's swap file outgrows a slot long before the text does, whether or not its name fits. */
    return fits && pattern->kind != TEMPORARY_SWAP ? TEMPORARY_NONE : pattern->kind;
}

/* ---- Saves ---- */

static const struct pattern *find_draft_pattern(const struct editors *editors, const char *name)
{
    const struct pattern *pattern = editors && strchr(name, '.') ? find_pattern(name) : NULL;
    return pattern && pattern->kind == TEMPORARY_DRAFT ? pattern : NULL;
}

bool editors_creates_draft(const struct editors *editors, const char *name, int flags, mode_t mode,
                           pid_t caller)
{
    const struct pattern *pattern = find_draft_pattern(editors, name);
    if (!editors || (pattern && pattern->evidence == BY_SUFFIX))
        return false;
    if (pattern)
        return has_evidence(editors, pattern, name, flags, caller);
    return is_mkstemp(flags) && (mode & ACCESSPERMS) == (S_IRUSR | S_IWUSR);
}

bool editors_is_draft_name(const struct editors *editors, const char *name)
{
    const struct pattern *pattern = find_draft_pattern(editors, name);
    return pattern && pattern->evidence != BY_INVENTION && pattern->evidence != BY_MKSTEMP;
}

static const char *const backup_suffixes[] = {"~", ".bak", ".backup", ".old", ".orig", ".save"};

/* The length of the name without a usual backup suffix, or 0 if it has none. */
static size_t original_length(const char *backup)
{
    size_t length = strlen(backup);
    for (size_t i = 0; i < COUNT_OF(backup_suffixes); i++) {
        size_t suffix = strlen(backup_suffixes[i]);
        if (length > suffix && strcasecmp(backup + length - suffix, backup_suffixes[i]) == 0)
            return length - suffix;
    }
    return 0;
}

bool editors_original(const struct editors *editors, const char *backup, char name[DZFS_TEXT_SIZE])
{
    size_t length = editors ? original_length(backup) : 0;
    if (length == 0 || length >= DZFS_TEXT_SIZE)
        return false;
    snprintf(name, DZFS_TEXT_SIZE, "%.*s", (int)length, backup);
    return true;
}

bool editors_may_back_up(const struct editors *editors, const char *name, const char *backup)
{
    /* sed -i takes any suffix. patch and cp -b shorten the name to make room for theirs. */
    size_t length = strlen(name);
    size_t original = original_length(backup);
    bool shortened = strlen(backup) >= DZFS_NAME_MAX - 1 && original > 0 && original < length;
    return editors && strncmp(name, backup, shortened ? original : length) == 0;
}

/* A program may rename a file on one thread and write the new one on another. */
static pid_t process_of(pid_t thread)
{
    char text[128];
    snprintf(text, sizeof text, "/proc/%d/status", thread);
    FILE *status = fopen(text, "re");
    if (!status)
        return thread;
    pid_t process = thread;
    while (fgets(text, sizeof text, status))
        if (strncmp(text, "Tgid:", strlen("Tgid:")) == 0)
            process = (pid_t)strtol(text + strlen("Tgid:"), NULL, 10);
    fclose(status);
    return process;
}

void editors_note_saved(struct editors *editors, const char *name)
{
    for (size_t i = 0; editors && i < COUNT_OF(editors->backups); i++)
        if (strcmp(editors->backups[i].name, name) == 0)
            editors->backups[i].name[0] = '\0';
}

void editors_note_backup(struct editors *editors, const char *name, const char *backup,
                         pid_t caller, const struct choices *choices)
{
    if (!editors)
        return;
    editors_note_saved(editors, name);
    struct backup *note = &editors->backups[editors->backups_seen++ % COUNT_OF(editors->backups)];
    snprintf(note->name, sizeof note->name, "%s", name);
    note->process = process_of(caller);
    note->usual_name = original_length(backup) > 0;
    note->choices = *choices;
}

const struct choices *editors_find_backup(const struct editors *editors, const char *name,
                                          pid_t caller, bool from_draft)
{
    for (size_t i = 0; editors && i < COUNT_OF(editors->backups); i++) {
        const struct backup *note = &editors->backups[i];
        /* Renaming log to logo and making a new log is no save. A draft is better evidence. */
        if (strcmp(note->name, name) == 0 && (note->usual_name || from_draft) &&
            note->process == process_of(caller))
            return &note->choices;
    }
    return NULL;
}

/* ---- Unfinished files ---- */

/* In /proc a descriptor is a link to its file, and the link's own mode says how that was opened. */
static bool writes_to_name(int descriptors, const char *number, const char *name)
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

/* Only the kernel's cache is asked, as a request to this daemon would never be answered. */
static bool is_file(int descriptors, const char *number, dev_t device, ino_t inode)
{
    struct statx file;
    return statx(descriptors, number, AT_STATX_DONT_SYNC, STATX_INO, &file) == 0 &&
           file.stx_ino == inode && makedev(file.stx_dev_major, file.stx_dev_minor) == device;
}

bool editors_still_writing(const struct editors *editors, pid_t opener, const char *name,
                           dev_t device, ino_t inode)
{
    char path[PROC_PATH_SIZE];
    snprintf(path, sizeof path, "/proc/%d/fd", opener);
    DIR *descriptors = editors ? opendir(path) : NULL;
    if (!descriptors)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(descriptors));)
        found = writes_to_name(dirfd(descriptors), entry->d_name, name) &&
                is_file(dirfd(descriptors), entry->d_name, device, inode);
    closedir(descriptors);
    return found;
}
