#include "tools/drives/disk_monitor.h"

#include "dzfs/disk.h"
#include "tools/cli/output.h"
#include "tools/drives/disks.h"

#include <errno.h>
#include <inttypes.h>

static const char *explain(int error)
{
    switch (error) {
    case -ENOMEDIUM:
        return "no disk";
    case -EBADF:
        return "the image is not open";
    case -EMEDIUMTYPE:
        return "the drive is set to the other density";
    case DZFS_E_PAST_END:
        return "beyond the end of the image";
    default:
        return dzfs_strerror(error);
    }
}

static void trace(const struct drive_event *event)
{
    fflush(stdout);
    fprintf(stderr, "disk: %s", event->command);
    if (event->unit >= 0)
        fprintf(stderr, " unit %d", event->unit);
    if (event->has_sector)
        fprintf(stderr, " sector %" PRIu32, event->sector);
    fprintf(stderr, "%s%s\n", event->error ? ": " : "", event->error ? explain(event->error) : "");
}

/* A format writes a superblock over the old one. Anything else there is dzOS's known fault. */
static void check_superblock(const struct disks *disks, struct disk *disk, const uint8_t *sector)
{
    bool had_superblock = disk->has_superblock;
    disk->has_superblock = dzfs_is_superblock(sector);
    if (had_superblock && !disk->has_superblock)
        cli_warning("%s: the guest has overwritten the superblock, as dzOS does when it saves over "
                    "32,256 bytes in slot 2; %s",
                    disk->path,
                    disks->snapshot ? "the image itself is unchanged"
                                    : "'dzfs fsck -y' repairs that");
}

/* A refusal is the guest's affair. Any other failure is the host's, and ends the run. */
static void check_failure(struct disks *disks, struct disk *disk, const struct drive_event *event)
{
    if (event->error == DZFS_E_PAST_END || event->error == DZFS_E_READ_ONLY ||
        event->error == -EBADF) {
        if (!disk->warned && event->action == DRIVE_WRITE) {
            cli_warning("%s: a write by the guest was refused: %s", disk->path,
                        explain(event->error));
            disk->warned = true;
        }
    } else if (event->action != DRIVE_OTHER) {
        cli_error("%s: cannot %s sector %" PRIu32 ": %s", disk->path, event->command, event->sector,
                  dzfs_strerror(event->error));
        disks->failed = true;
    }
}

void disk_monitor_observe(void *context, const struct drive_event *event)
{
    struct disks *disks = context;
    if (disks->trace)
        trace(event);
    if (event->unit < 0 || !drives_device(&disks->drives, (unsigned)event->unit) ||
        event->error == -EMEDIUMTYPE)
        return;
    struct disk *disk = &disks->units[event->unit];
    if (event->error) {
        check_failure(disks, disk, event);
    } else if (event->action == DRIVE_FORMAT) {
        disk->dirty = true;
        disk->has_superblock = false;
    } else if (event->written) {
        disk->dirty = true;
        if (event->sector == 0)
            check_superblock(disks, disk, event->written);
    }
}
