/*
 * The rules that warn of a file which is stored correctly, but will not work on the machine. With
 * libdzfs's own checks they are all that put, mv, attr, mkfs, fsck and verify warn of. Each has a
 * stable code, and a message that says what the machine would do and the way out. They print
 * nothing.
 */
#ifndef TOOLS_ADVICE_ADVICE_H
#define TOOLS_ADVICE_ADVICE_H

#include "dzfs/disk.h"

/*
 * Appends the warnings about every live file or, unless `chosen` is NULL, about those whose slots
 * it marks. Returns 0 or -ENOMEM; a file that cannot be read is left to dzfs_check().
 */
int advice_check(dzfs_volume *volume, const bool *chosen, struct dzfs_report *report);

/* The same for what goes wrong only on a Mark I or II, whose disks look like a Mark III's. */
int advice_check_for_early_models(dzfs_volume *volume, struct dzfs_report *report);

/* Whether real dzOS can no longer save on this disk; if so, says why. It is a note, not a fault. */
bool advice_cannot_save(const dzfs_volume *volume, struct dzfs_problem *note);

/* Whether typing this name at the Mark III's prompt runs one of the shell's commands. */
bool advice_is_shell_command(const char *name);

/* Whether a file is meant to be run, going by its type, its attributes or its first bytes. */
bool advice_is_program(dzfs_volume *volume, const struct dzfs_stat *file);

#endif
