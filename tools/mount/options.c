#include "tools/mount/options.h"

#include "dzfs/disk.h"

#include <errno.h>
#include <fnmatch.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_UMASK 022
#define HIGHEST_ID (UINT32_MAX - 1)

static const struct switch_option {
    const char *on, *off;
    enum mount_flag flag;
} switches[] = {
    {"ro", "rw", MOUNT_READ_ONLY},
    {"sync", "async", MOUNT_SYNC},
    {"dirsync", NULL, MOUNT_SYNC},
    {"flush", NULL, MOUNT_FLUSH},
    {"noexec", "exec", MOUNT_NO_EXEC},
    {"noeditors", "editors", MOUNT_NO_EDITORS},
    {"all_slots", NULL, MOUNT_ALL_SLOTS},
    {"deleted", NULL, MOUNT_DELETED},
    {"allow_other", NULL, MOUNT_ALLOW_OTHER},
    {"auto_unmount", NULL, MOUNT_AUTO_UNMOUNT},
};

/* Meant for mount(8) or systemd, or about things that a DZFS disk does not have. */
static const char *const ignored[] = {
    "defaults",  "auto",
    "noauto",    "nofail",
    "user",      "user=*",
    "users",     "nouser",
    "owner",     "group",
    "_netdev",   "comment=*",
    "[xX]-*",    "dev",
    "nodev",     "suid",
    "nosuid",    "*atime",
    "*lazytime", "silent",
    "loud",      "default_permissions",
};

static bool read_switch(const char *word, unsigned *flags)
{
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++) {
        if (strcmp(word, switches[i].on) == 0) {
            *flags |= switches[i].flag;
            return true;
        }
        if (switches[i].off && strcmp(word, switches[i].off) == 0) {
            *flags &= ~(unsigned)switches[i].flag;
            return true;
        }
    }
    return false;
}

static bool is_ignored(const char *word)
{
    for (size_t i = 0; i < sizeof ignored / sizeof *ignored; i++)
        if (fnmatch(ignored[i], word, 0) == 0)
            return true;
    return false;
}

static bool read_number(const char *text, int base, uint32_t min, uint32_t max, uint32_t *number)
{
    char *end;
    errno = 0;
    unsigned long value = strtoul(text, &end, base);
    if (*text < '0' || *text > '9' || *end || errno || value < min || value > max)
        return false;
    *number = (uint32_t)value;
    return true;
}

static bool read_uid(const char *text, struct mount_options *options)
{
    if (read_number(text, 10, 0, HIGHEST_ID, &options->uid))
        return true;
    const struct passwd *user = getpwnam(text);
    if (user)
        options->uid = user->pw_uid;
    return user != NULL;
}

static bool read_gid(const char *text, struct mount_options *options)
{
    if (read_number(text, 10, 0, HIGHEST_ID, &options->gid))
        return true;
    const struct group *group = getgrnam(text);
    if (group)
        options->gid = group->gr_gid;
    return group != NULL;
}

static bool read_umask(const char *text, struct mount_options *options)
{
    return read_number(text, 8, 0, 0777, &options->umask);
}

static bool read_partition(const char *text, struct mount_options *options)
{
    return read_number(text, 10, 1, DZFS_MAX_PARTITIONS, &options->partition);
}

static const struct value_option {
    const char *name, *takes;
    bool (*read)(const char *text, struct mount_options *options);
} values[] = {
    {"uid", "a user's name or number", read_uid},
    {"gid", "a group's name or number", read_gid},
    {"umask", "an octal number up to 777", read_umask},
    {"partition", "a number from 1 to 3", read_partition},
};

static bool read_word(const struct cli_args *args, const char *word, bool sloppy,
                      struct mount_options *options)
{
    if (read_switch(word, &options->flags) || is_ignored(word))
        return true;
    size_t length = strcspn(word, "=");
    const char *text = word + length + (word[length] == '=');
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        const struct value_option *value = &values[i];
        if (strlen(value->name) != length || strncmp(word, value->name, length) != 0)
            continue;
        if (value->read(text, options))
            return true;
        cli_usage_error(args, "%s= takes %s, not '%s'", value->name, value->takes, text);
        return false;
    }
    if (strcmp(word, "remount") == 0)
        cli_usage_error(args, "a mount's options cannot change; unmount it and mount it again");
    else if (sloppy)
        return true;
    else
        cli_usage_error(args, "unknown mount option '%s'", word);
    return false;
}

static bool read_list(const struct cli_args *args, const char *list, bool sloppy,
                      struct mount_options *options)
{
    while (*list) {
        char word[256]; /* only options that are ignored can be longer */
        size_t length = strcspn(list, ",");
        size_t kept = length < sizeof word ? length : sizeof word - 1;
        memcpy(word, list, kept);
        word[kept] = '\0';
        if (length > 0 && !read_word(args, word, sloppy, options))
            return false;
        list += length + (list[length] == ',');
    }
    return true;
}

bool mount_read_options(const struct cli_args *args, bool sloppy, struct mount_options *options)
{
    *options = (struct mount_options){
        .image = args->operands[0],
        .folder = args->operands[1],
        .uid = getuid(),
        .gid = getgid(),
        .umask = DEFAULT_UMASK,
    };
    size_t cursor = 0;
    for (const char *list; (list = cli_next_value(args, "options", &cursor));)
        if (!read_list(args, list, sloppy, options))
            return false;
    if (options->flags & MOUNT_DELETED)
        options->flags |= MOUNT_READ_ONLY;
    return true;
}
