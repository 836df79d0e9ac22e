#include "tools/drives/disks.h"

#include "dzfs/disk.h"
#include "emu/chips/asmdc.h"
#include "tools/cli/output.h"
#include "tools/drives/disk_monitor.h"
#include "tools/drives/partition_view.h"
#include "tools/formats/cardfile.h"
#include "tools/host/media_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int open_layers(const struct disks *disks, struct disk *disk, unsigned unit, bool protected,
                       struct dzfs_device **top)
{
    int error = dzfs_device_open(disk->path, !disks->snapshot && !protected, &disk->file);
    *top = disk->file;
    if (!error && disks->snapshot && !protected) {
        error = dzfs_device_overlay(*top, &disk->overlay);
        *top = disk->overlay;
    }
    if (!error && disks->partition > 1 && unit != DRIVE_FLOPPY) {
        error = partition_view_open(*top, disks->partition, &disk->view);
        *top = disk->view;
    }
    return error;
}

bool disks_hold(const struct disks *disks, const char *path)
{
    for (unsigned unit = 0; unit < DRIVE_UNITS; unit++)
        if (is_same_file(disks->units[unit].path, path))
            return true;
    return false;
}

static bool open_unit(struct disks *disks, unsigned unit, const char *path, bool protected)
{
    if (!disks->snapshot && disks_hold(disks, path)) {
        cli_error("%s: the same image cannot be in two drives", path);
        return false;
    }
    struct disk *disk = &disks->units[unit];
    struct drive *drive = &disks->drives.units[unit];
    disk->path = strdup(path);
    int error = disk->path ? open_layers(disks, disk, unit, protected, &drive->device) : -ENOMEM;
    if (error) {
        bool unwritable = error == -EACCES || error == -EROFS || error == DZFS_E_READ_ONLY;
        cli_error("%s: %s%s", path, dzfs_strerror(error),
                  unwritable && !disks->snapshot
                      ? "; --snapshot uses an image without writing to it"
                      : "");
        return false;
    }
    uint8_t sector[DZFS_SECTOR_SIZE];
    error = dzfs_device_read(drive->device, 0, 1, sector);
    if (error) {
        cli_error("%s: %s", path,
                  error == DZFS_E_PAST_END ? "too small to be a disk" : dzfs_strerror(error));
        return false;
    }
    disk->has_superblock = dzfs_is_superblock(sector);
    snprintf(drive->name, sizeof drive->name, "%s", basename(path));
    return true;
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

int disks_open(struct disks *disks, const struct cli_args *args, const char *const *paths,
               size_t count)
{
    *disks = (struct disks){.drives = {.context = disks, .report = disk_monitor_observe},
                            .snapshot = cli_has(args, "snapshot")};
    const char *floppy = cli_value(args, "floppy");
    if (!cli_number(args, "partition", 1, DZFS_MAX_PARTITIONS, &disks->partition))
        return CLI_USAGE;
    if (count > CARD_MAX_DISKS)
        return cli_usage_error(args, "a card holds at most %d images", CARD_MAX_DISKS);
    if (cli_has(args, "write-protect") && !floppy)
        return cli_usage_error(args, "--write-protect needs --floppy");

    bool opened = !floppy || open_floppy(disks, floppy, cli_has(args, "write-protect"));
    struct stat status;
    if (count == 1 && stat(paths[0], &status) == 0 && S_ISDIR(status.st_mode))
        opened = opened && open_card(disks, paths[0]);
    else
        for (size_t i = 0; opened && i < count; i++)
            opened = open_unit(disks, DRIVE_FIRST_IMAGE + (unsigned)i, paths[i], false);
    return opened ? CLI_DONE : CLI_FAILED;
}

bool disks_folder_has_disks(const char *path)
{
    struct card card;
    int error = card_read(&card, path);
    card_free(&card);
    return error != -ENOENT;
}

bool disks_insert(struct disks *disks, struct dzfs_device *device, const char *name)
{
    unsigned unit = DRIVE_FIRST_IMAGE + drives_image_count(&disks->drives);
    if (unit == DRIVE_UNITS || !(disks->units[unit].path = strdup(name))) {
        cli_error("%s: no drive is free", name);
        return false;
    }
    disks->drives.units[unit].device = device;
    snprintf(disks->drives.units[unit].name, DRIVE_NAME_MAX + 1, "%s", basename(name));
    return true;
}

void disks_tick(struct disks *disks)
{
    (void)disks;
}

void disks_pause(struct disks *disks)
{
    (void)disks;
}

void disks_suspend(struct disks *disks)
{
    disks_sync(disks);
}

bool disks_sync(struct disks *disks)
{
    for (struct disk *disk = disks->units; disk < disks->units + DRIVE_UNITS; disk++) {
        int error = disk->dirty && disk->file && !disk->overlay ? dzfs_device_sync(disk->file) : 0;
        if (error) {
            cli_error("%s: cannot store the guest's writes: %s", disk->path, dzfs_strerror(error));
            disks->failed = true;
        }
        disk->dirty = false;
    }
    return !disks->failed;
}

bool disks_close(struct disks *disks)
{
    bool stored = disks_sync(disks);
    for (struct disk *disk = disks->units; disk < disks->units + DRIVE_UNITS; disk++) {
        dzfs_device_abandon(disk->view);
        dzfs_device_abandon(disk->overlay);
        dzfs_device_abandon(disk->file);
        free(disk->path);
        *disk = (struct disk){0};
    }
    return stored;
}
