#include "tools/drives/disks.h"

#include "dzfs/disk.h"
#include "emu/chips/asmdc.h"
#include "tools/cli/output.h"
#include "tools/drives/access.h"
#include "tools/drives/messages.h"
#include "tools/drives/mount_point.h"
#include "tools/host/card_folder.h"
#include "tools/host/hostfile.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* ---- What the controller calls ---- */

static int prepare(void *context, const struct drive_event *event)
{
    return access_prepare(((struct disks *)context)->units[event->unit], event);
}

static void report(void *context, const struct drive_event *event)
{
    struct disks *disks = context;
    if (disks->trace)
        disk_trace(event);
    if (event->unit >= 0 && event->unit < DRIVE_UNITS && disks->units[event->unit])
        access_note(disks->units[event->unit], event);
}

/* ---- Opening ---- */

static bool holds_elsewhere(const struct disks *disks, const struct disk *except, const char *path)
{
    for (unsigned unit = 0; unit < DRIVE_UNITS; unit++) {
        const struct disk *disk = disks->units[unit];
        if (disk && disk != except && disk->medium.share &&
            (is_same_file(disk->path, path) ||
             is_same_file(dzfs_share_path(disk->medium.share), path)))
            return true;
    }
    return false;
}

bool disks_hold(const struct disks *disks, const char *path)
{
    return holds_elsewhere(disks, NULL, path);
}

static struct disk *new_disk(struct disks *disks, unsigned unit, const char *path)
{
    struct disk *disk = disks->units[unit] = calloc(1, sizeof *disk);
    if (!disk || !(disk->path = strdup(path))) {
        cli_error("out of memory");
        return NULL;
    }
    disk->disks = disks;
    return disk;
}

static bool put_in_drive(struct disk *disk, struct drive *drive)
{
    struct dzfs_device *device = &disk->medium.device;
    int error = file_table_read(&disk->activity.table, device);
    if (error || device->sectors == 0) {
        disk_error(disk, "%s", error ? dzfs_strerror(error) : "too small to be a disk");
        return false;
    }
    disk->largest = device->sectors;
    drive->device = device;
    snprintf(drive->name, sizeof drive->name, "%s", basename(disk->path));
    access_suspend(disk);
    return true;
}

static bool is_in_another_drive(const struct disk *disk, const char *path)
{
    if (disk->disks->snapshot || !holds_elsewhere(disk->disks, disk, path))
        return false;
    disk_error(disk, "the same image cannot be in two drives");
    return true;
}

static bool open_unit(struct disks *disks, unsigned unit, const char *path, bool protected)
{
    unsigned partition = unit == DRIVE_FLOPPY ? 1 : disks->partition;
    struct mount_point mount;
    if (mount_point_find(path, &mount)) {
        path = mount.image;
        partition = partition ? partition : mount.partition;
        protected = protected || (mount.read_only && !disks->snapshot);
    }
    struct disk *disk = new_disk(disks, unit, path);
    if (!disk || is_in_another_drive(disk, path))
        return false;
    int error = medium_open(&disk->medium, path, protected, disks->snapshot, partition);
    if (error) {
        bool unwritable = error == -EACCES || error == -EROFS || error == DZFS_E_READ_ONLY;
        disk_error(disk, "%s%s", dzfs_strerror(error),
                   unwritable && !disks->snapshot
                       ? "; --snapshot uses an image without writing to it"
                       : "");
        return false;
    }
    /* A loop device is known for its file only once it is open. */
    return !is_in_another_drive(disk, dzfs_share_path(disk->medium.share)) &&
           put_in_drive(disk, &disks->drives.units[unit]);
}

/* As the firmware does, skip an image that is missing, and number the rest without a gap. */
static bool open_card(struct disks *disks, const char *folder)
{
    struct card card;
    int error = card_read(&card, folder);
    if (error == -ENOENT)
        cli_error("%s: the folder has no %s; 'dzfs card' writes one", folder, CARD_FILE);
    else if (error)
        cli_error("%s/%s: %s", folder, CARD_FILE, textfile_strerror(error));
    else if (card.ignored)
        cli_warning("%s: only the first %d images are used", card.path, CARD_MAX_DISKS);

    bool opened = !error;
    for (size_t i = 0; opened && i < card.count; i++) {
        const struct card_disk *listed = &card.disks[i];
        if (listed->path) {
            opened = open_unit(disks, DRIVE_FIRST_IMAGE + drives_image_count(&disks->drives),
                               listed->path, false);
        } else {
            cli_warning("%s:%u: there is no %s in the folder", card.path, listed->line,
                        listed->name);
            disks->drives.image_missing = true;
        }
    }
    card_free(&card);
    return opened;
}

static bool open_floppy(struct disks *disks, const char *path, bool protected)
{
    if (!open_unit(disks, DRIVE_FLOPPY, path, protected))
        return false;
    const struct dzfs_device *device = drives_device(&disks->drives, DRIVE_FLOPPY);
    if (device->sectors == ASMDC_FLOPPY_DD_SECTORS || device->sectors == ASMDC_FLOPPY_HD_SECTORS)
        return true;
    cli_error("%s: a floppy has %d or %d sectors, not %" PRIu32 "; 'dzfs mkfs --floppy' makes one",
              path, ASMDC_FLOPPY_DD_SECTORS, ASMDC_FLOPPY_HD_SECTORS, device->sectors);
    return false;
}

static bool is_plain_folder(const char *path)
{
    struct stat status;
    struct mount_point mount;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) && !mount_point_find(path, &mount);
}

int disks_open(struct disks *disks, const struct cli_args *args, const char *const *paths,
               size_t count)
{
    *disks = (struct disks){.drives = {.context = disks, .prepare = prepare, .report = report},
                            .snapshot = cli_has(args, "snapshot")};
    const char *floppy = cli_value(args, "floppy");
    if (!cli_number(args, "partition", 1, DZFS_MAX_PARTITIONS, &disks->partition))
        return CLI_USAGE;
    if (count > CARD_MAX_DISKS)
        return cli_usage_error(args, "a card holds at most %d images", CARD_MAX_DISKS);
    if (cli_has(args, "write-protect") && !floppy)
        return cli_usage_error(args, "--write-protect needs --floppy");

    bool opened = !floppy || open_floppy(disks, floppy, cli_has(args, "write-protect"));
    if (count == 1 && is_plain_folder(paths[0]))
        opened = opened && open_card(disks, paths[0]);
    else
        for (size_t i = 0; opened && i < count; i++)
            opened = open_unit(disks, DRIVE_FIRST_IMAGE + (unsigned)i, paths[i], false);
    return opened ? CLI_DONE : CLI_FAILED;
}

bool disks_folder_has_disks(const char *path)
{
    if (!is_plain_folder(path))
        return true;
    struct card card;
    int error = card_read(&card, path);
    card_free(&card);
    return error != -ENOENT;
}

bool disks_insert(struct disks *disks, struct dzfs_device *device, const char *name)
{
    unsigned unit = DRIVE_FIRST_IMAGE + drives_image_count(&disks->drives);
    if (unit == DRIVE_UNITS) {
        cli_error("%s: no drive is free", name);
        return false;
    }
    struct disk *disk = new_disk(disks, unit, name);
    if (!disk)
        return false;
    medium_borrow(&disk->medium, device);
    return put_in_drive(disk, &disks->drives.units[unit]);
}

/* ---- Running and closing ---- */

static void for_each_disk(struct disks *disks, void (*act)(struct disk *disk))
{
    for (unsigned unit = 0; unit < DRIVE_UNITS; unit++)
        if (disks->drives.units[unit].device)
            act(disks->units[unit]);
}

void disks_tick(struct disks *disks)
{
    for_each_disk(disks, access_tick);
}

void disks_pause(struct disks *disks)
{
    for_each_disk(disks, access_pause);
}

void disks_suspend(struct disks *disks)
{
    for_each_disk(disks, access_suspend);
}

bool disks_sync(struct disks *disks)
{
    for_each_disk(disks, access_sync);
    return !disks->failed;
}

bool disks_close(struct disks *disks)
{
    bool stored = disks_sync(disks) && !disks->lost;
    for (unsigned unit = 0; unit < DRIVE_UNITS; unit++) {
        struct disk *disk = disks->units[unit];
        if (disk) {
            medium_close(&disk->medium);
            free(disk->path);
            free(disk);
        }
        disks->units[unit] = NULL;
        disks->drives.units[unit].device = NULL;
    }
    return stored;
}
