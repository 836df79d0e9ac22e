#include "fuse/temporary.h"

#include "dzfs/dzfs.h"
#include "fuse/process.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>

#define LOWER "abcdefghijklmnopqrstuvwxyz"
#define RANDOM_LENGTH 6
#define ANY "[[:alnum:]]"
#define RANDOM ANY ANY ANY ANY ANY ANY

/* What tells a pattern from a name that someone means to keep. */
enum proof {
    BY_NAME,
    BY_RANDOM_END, /* .project.Xk3fQa, but not .project.config */
    BY_MKSTEMP,
    BY_PATCH, /* which opens its files just as cp would open results.old2023 */
};

static const struct pattern {
    const char *glob;
    size_t affix; /* characters around the name that it is built on */
    enum temporary_kind kind;
    enum proof proof;
} patterns[] = {
    {".?*.sw[a-px]", 5, TEMPORARY_SWAP, BY_NAME},             /* vim, nano */
    {".?*.kate-swp", 10, TEMPORARY_SWAP, BY_NAME},            /* Kate */
    {"#?*#", 2, TEMPORARY_SWAP, BY_NAME},                     /* Emacs's auto-save */
    {".#?*", 2, TEMPORARY_SWAP, BY_NAME},                     /* Emacs's lock */
    {".goutputstream-" RANDOM, 21, TEMPORARY_DRAFT, BY_NAME}, /* GIO */
    {".?*." RANDOM, 8, TEMPORARY_DRAFT, BY_RANDOM_END},       /* rsync */
    {"?*.[or]" RANDOM, 8, TEMPORARY_DRAFT, BY_PATCH},         /* patch */
    {"?*." RANDOM, 7, TEMPORARY_DRAFT, BY_MKSTEMP},           /* GLib, Qt */
};

bool temporary_is_mkstemp(int flags)
{
    return (flags & (O_ACCMODE | O_EXCL)) == (O_RDWR | O_EXCL);
}

static bool is_proved(enum proof proof, const char *name, int flags, pid_t creator)
{
    if (proof == BY_NAME || temporary_is_mkstemp(flags))
        return true;
    if (proof == BY_PATCH)
        return process_is_named(creator, "patch");
    const char *end = name + strlen(name) - RANDOM_LENGTH;
    return proof == BY_RANDOM_END && strspn(end, LOWER) < RANDOM_LENGTH;
}

enum temporary_kind temporary_kind(const char *name, int flags, pid_t creator)
{
    size_t length = strlen(name);
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        const struct pattern *pattern = &patterns[i];
        if (length >= pattern->affix && length <= pattern->affix + DZFS_NAME_MAX &&
            fnmatch(pattern->glob, name, 0) == 0 && is_proved(pattern->proof, name, flags, creator))
            return pattern->kind;
    }
    return TEMPORARY_NONE;
}

bool temporary_is_draft_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (dot && (strcmp(dot, ".tmp") == 0 || strcmp(dot, ".new") == 0 || strcmp(dot, ".part") == 0))
        return true;
    return name[0] == '.' && temporary_kind(name, O_RDWR | O_EXCL, 0) == TEMPORARY_DRAFT;
}

bool temporary_is_backup(const char *name, const char *backup)
{
    size_t length = strlen(name);
    return strncmp(name, backup, length) == 0 && backup[length] != '\0';
}
