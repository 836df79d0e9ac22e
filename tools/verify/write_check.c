#include "tools/verify/write_check.h"

#include "dzfs/disk.h"

#include <errno.h>
#include <string.h>
#include <zlib.h>

enum {
    FILE_SIZE = 1300 /* two sectors and a part of one */
};

struct trial {
    struct dzfs_device *disk;
    struct shell shell;
    char first_name[DZFS_NAME_MAX + 1], second_name[DZFS_NAME_MAX + 1];
    uint8_t contents[FILE_SIZE];
    uint32_t others; /* a digest of the files that were there before */
};

static uint32_t digest_others(const struct trial *trial, dzfs_volume *volume)
{
    uLong digest = 0;
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);) {
        if (file.deleted || strcmp(file.name, trial->first_name) == 0 ||
            strcmp(file.name, trial->second_name) == 0)
            continue;
        uint8_t bytes[DZFS_READ_MAX];
        digest = crc32(digest, file.stored_name, sizeof file.stored_name);
        digest = crc32(digest, (const uint8_t *)&file.meta.load, sizeof file.meta.load);
        digest = crc32(digest, (uint8_t[]){file.meta.type, file.meta.attributes}, 2);
        if (dzfs_read(volume, file.slot, bytes, file.size) == 0)
            digest = crc32(digest, bytes, file.size);
    }
    return (uint32_t)digest;
}

/* Picks two unused names, and notes the other files. From a full disk it first deletes one. */
static int prepare(struct trial *trial)
{
    dzfs_volume *volume;
    int error = dzfs_open_device(trial->disk, DZFS_OPEN_WRITE, 1, &volume);
    if (error)
        return error;
    struct dzfs_stat file, last = {0};
    unsigned number = 0;
    do {
        snprintf(trial->first_name, sizeof trial->first_name, "saved%u", ++number % 10000);
        snprintf(trial->second_name, sizeof trial->second_name, "renamed%u", number % 10000);
    } while (dzfs_lookup(volume, trial->first_name, &file) == 0 ||
             dzfs_lookup(volume, trial->second_name, &file) == 0);

    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    for (uint32_t cursor = 0; info.free_slots == 0 && dzfs_next(volume, &cursor, &file);)
        if (!file.deleted && !file.unreachable)
            last = file;
    if (last.name[0])
        error = dzfs_remove(volume, last.name);
    trial->others = digest_others(trial, volume);
    dzfs_close(volume);

    for (size_t i = 0; i < FILE_SIZE; i++)
        trial->contents[i] = (uint8_t)(i * 7 + i / 256);
    return error;
}

static bool inspect(const struct trial *trial, dzfs_volume *volume, const char *present,
                    const char *absent, char *reason)
{
    struct dzfs_stat file;
    uint8_t bytes[FILE_SIZE];
    if (absent && dzfs_lookup(volume, absent, &file) == 0)
        return shell_fail(reason, "%s is still on the disk", absent);
    if (present && dzfs_lookup(volume, present, &file) != 0) {
        char lead[64];
        snprintf(lead, sizeof lead, "%s is not on the disk; the guest says", present);
        return shell_fail_quoting(&trial->shell, reason, lead);
    }
    if (present && (file.size != FILE_SIZE || file.meta.load != DZFS_FREE_RAM ||
                    dzfs_read(volume, file.slot, bytes, FILE_SIZE) != 0 ||
                    memcmp(bytes, trial->contents, FILE_SIZE) != 0))
        return shell_fail(reason, "%s does not hold what was saved", present);
    return digest_others(trial, volume) == trial->others ||
           shell_fail(reason, "other files changed too");
}

/* Types a command, after which the file must be there under one name and not under another. */
static bool try_command(struct trial *trial, const char *keys, const char *present,
                        const char *absent, char *reason)
{
    if (!shell_type(&trial->shell, keys, reason))
        return false;
    dzfs_volume *volume;
    int error = dzfs_open_device(trial->disk, 0, 1, &volume);
    if (error)
        return shell_fail(reason, "the disk no longer opens: %s", dzfs_strerror(error));
    bool ok = inspect(trial, volume, present, absent, reason);
    dzfs_close(volume);
    return ok;
}

static void run_steps(struct write_check *check, struct trial *trial)
{
    const char *first = trial->first_name, *second = trial->second_name;
    struct {
        const char *command, *present, *absent;
        char keys[64];
    } steps[WRITE_CHECK_STEPS] = {
        {"save", first, NULL, ""}, {"rename", second, first, ""}, {"delete", NULL, second, ""}};
    snprintf(steps[0].keys, sizeof steps[0].keys, "save %04X,%d\r%s\r", DZFS_FREE_RAM, FILE_SIZE,
             first);
    snprintf(steps[1].keys, sizeof steps[1].keys, "rename %s,%s\r", first, second);
    snprintf(steps[2].keys, sizeof steps[2].keys, "delete %s\r", second);
    for (size_t i = 0; i < FILE_SIZE; i++)
        z80_poke(&trial->shell.machine->cpu, (uint16_t)(DZFS_FREE_RAM + i), trial->contents[i]);

    for (size_t i = 0; i < WRITE_CHECK_STEPS; i++) {
        struct write_verdict *verdict = &check->steps[i];
        verdict->command = steps[i].command;
        if (i > 0 && !check->steps[i - 1].ok)
            verdict->ok = shell_fail(verdict->reason, "not tried, since an earlier step failed");
        else
            verdict->ok = try_command(trial, steps[i].keys, steps[i].present, steps[i].absent,
                                      verdict->reason);
    }
}

int write_check_run(struct write_check *check, const struct firmware *firmware,
                    struct dzfs_device *disk)
{
    struct trial trial = {0};
    int error = dzfs_device_overlay(disk, &trial.disk);
    if (!error)
        error = prepare(&trial);
    if (!error && !shell_boot(&trial.shell, firmware, trial.disk))
        error = -ENOMEM;
    if (!error)
        run_steps(check, &trial);
    check->tstates = trial.shell.tstates;
    shell_free(&trial.shell);
    dzfs_device_abandon(trial.disk);
    return error;
}
