#include "tools/drives/messages.h"

#include "dzfs/layout/superblock.h"
#include "tools/cli/output.h"
#include "tools/drives/backup.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum {
    NAMES_SHOWN = 20,
    MESSAGE_SIZE = 2 * PATH_MAX
};

__attribute__((format(printf, 3, 0))) static void say(const struct disk *disk, bool warning,
                                                      const char *format, va_list values)
{
    char message[MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, values);
    if (disk->disks->before_message)
        disk->disks->before_message(disk->disks->message_context);
    (warning ? cli_warning : cli_error)("%s: %s", disk->path, message);
}

void disk_warning(const struct disk *disk, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(disk, true, format, values);
    va_end(values);
}

void disk_error(const struct disk *disk, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(disk, false, format, values);
    va_end(values);
}

/* ---- Transfers ---- */

static const char *explain(int error)
{
    switch (error) {
    case -ENOMEDIUM:
        return "no disk";
    case -EBADF:
        return "the image is not open";
    case -EMEDIUMTYPE:
        return "the drive is set to the other density";
    case -ESTALE:
        return "another program has changed the disk since the guest read its table";
    case DZFS_E_PAST_END:
        return "beyond the end of the image";
    default:
        return dzfs_strerror(error);
    }
}

void disk_trace(const struct drive_event *event)
{
    fflush(stdout);
    fprintf(stderr, "disk: %s", event->command);
    if (event->unit >= 0)
        fprintf(stderr, " unit %d", event->unit);
    if (event->has_sector)
        fprintf(stderr, " sector %" PRIu32, event->sector);
    fprintf(stderr, "%s%s\n", event->error ? ": " : "", event->error ? explain(event->error) : "");
}

/*
 * A request that no disk of this kind could meet is the guest's affair. One that another program
 * got in the way of fails the run in the end, but the guest may try again. Any other failure is the
 * host's, and ends the run.
 */
void disk_report_failure(struct disk *disk, const struct drive_event *event)
{
    int error = event->error;
    bool shrunk = error == DZFS_E_PAST_END && event->sector < disk->largest;
    if (!shrunk && (error == DZFS_E_PAST_END || error == DZFS_E_READ_ONLY || error == -EBADF)) {
        if (!disk->told_of_refusal && event->action == DRIVE_WRITE) {
            disk_warning(disk, "a write by the guest was refused: %s", explain(error));
            disk->told_of_refusal = true;
        }
        return;
    }
    if (shrunk || error == disk->unavailable || error == -ESTALE || error == DZFS_E_REPLACED)
        disk->disks->lost = true;
    else
        disk->disks->failed = true;
    if (error != disk->told_of_error)
        disk_error(disk, "cannot %s sector %" PRIu32 ": %s", event->command, event->sector,
                   explain(error));
    disk->told_of_error = error;
}

/* ---- Damage ---- */

struct names {
    char text[(size_t)NAMES_SHOWN * (DZFS_TEXT_SIZE + 2) + 32];
    size_t length;
    unsigned count;
};

static void add_name(struct names *names, const char *name)
{
    size_t room = sizeof names->text - names->length;
    if (++names->count > NAMES_SHOWN)
        snprintf(names->text + names->length, room, " and %u more", names->count - NAMES_SHOWN);
    else
        names->length += (size_t)snprintf(names->text + names->length, room, "%s%s",
                                          names->count > 1 ? ", " : "", name);
}

static bool report_old_files(struct disk *disk)
{
    static const char *const texts[] = {
        [HARM_FORMATTED] = "formatted the disk, which held",
        [HARM_ENTRY] = "overwritten the table's entry for",
        [HARM_DATA] = "overwritten data in",
    };
    struct names harmed[HARM_DATA + 1] = {0};
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        enum harm harm = damage_to_file(&disk->damage, &disk->activity.table, slot);
        /* A program may update a file's data in place again and again, so name that file once. */
        if (harm == HARM_NONE || (harm == HARM_DATA && disk->told_of_data[slot]))
            continue;
        disk->told_of_data[slot] = harm == HARM_DATA;
        add_name(&harmed[harm], disk->damage.files.names[slot]);
    }
    bool any = false;
    for (enum harm harm = HARM_FORMATTED; harm <= HARM_DATA; harm++) {
        if (harmed[harm].count)
            disk_warning(disk, "the guest has %s %s", texts[harm], harmed[harm].text);
        any = any || harmed[harm].count;
    }
    return any;
}

static bool report_superblock(const struct disk *disk)
{
    const struct file_table *now = &disk->activity.table;
    if (!dzfs_is_superblock(disk->damage.files.sectors[0]) || dzfs_is_superblock(now->sectors[0]) ||
        damage_is_format(&disk->damage, now) || disk->medium.partition > 1)
        return false;
    disk_warning(disk,
                 "the guest has overwritten the superblock, as dzOS does when it saves over 32,256 "
                 "bytes in slot 2%s",
                 disk->medium.writable ? "; 'dzfs fsck -y' repairs that" : "");
    return true;
}

static void report_new_files(struct disk *disk)
{
    struct activity *activity = &disk->activity;
    if (!memchr(activity->incomplete, true, sizeof activity->incomplete))
        return;
    struct names names = {0};
    (void)file_table_list(&activity->table, &disk->medium.device);
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (activity->incomplete[slot] && activity->table.live[slot])
            add_name(&names, activity->table.names[slot]);
    memset(activity->incomplete, 0, sizeof activity->incomplete);
    if (names.count)
        disk_warning(disk, "the guest has saved %s wrongly: some of its sectors were never written",
                     names.text);
}

static void keep_backup(struct disk *disk)
{
    const struct medium *medium = &disk->medium;
    if (medium->snapshot)
        disk_warning(disk, "the image itself is unchanged");
    if (!medium->writable)
        return;
    char name[PATH_MAX];
    uint32_t start = medium->partition > 1 ? (medium->partition - 1) * DZFS_PARTITION_SECTORS : 0;
    int error =
        backup_write(disk->path, dzfs_share_device(medium->share), start, &disk->damage, name);
    if (error)
        disk_error(disk, "cannot keep the disk as it was: %s", dzfs_strerror(error));
    else
        disk_warning(disk, "the disk as it was is in %s; 'dzfs cp -f' brings files back", name);
    disk->disks->lost |= error != 0;
}

void disk_report_damage(struct disk *disk)
{
    bool harmed = report_superblock(disk);
    harmed = report_old_files(disk) || harmed;
    report_new_files(disk);
    if (harmed)
        keep_backup(disk);
}

void disk_report_losses(struct disk *disk)
{
    static const char limit[] = " (dzOS can change only slots 0 to 15)";
    bool explained = disk->told_of_error, no_effect = disk->activity.no_effect;
    for (uint32_t slot; (slot = activity_end(&disk->activity)) < TABLE_SLOTS; no_effect = false)
        if (!explained)
            disk_warning(disk,
                         "the guest's save was lost: it wrote data for slot %" PRIu32
                         ", but no entry in the table%s",
                         slot, slot >= ENTRIES_PER_SECTOR ? limit : "");
    if (no_effect && !explained)
        disk_warning(disk, "the guest's command had no effect: it wrote the table back unchanged%s",
                     limit);
    disk->activity.no_effect = false;
}
