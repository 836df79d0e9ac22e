#include "tools/drives/access.h"

#include "dzfs/device/host.h"
#include "dzfs/disk.h"
#include "dzfs/layout/superblock.h"
#include "emu/chips/asmdc.h"
#include "tools/drives/messages.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

/* How long a guest that has stopped using its disk keeps it. Others wait longer than either. */
enum {
    QUIET_TICKS = DISKS_TICK_RATE / 2,
    UNFINISHED_TICKS = DISKS_TICK_RATE
};

/* ---- Letting go ---- */

static void end_operation(struct disk *disk)
{
    if (disk->damage.before)
        disk_report_damage(disk);
    damage_end(&disk->damage);
}

static bool has_writes_in_memory(const struct disk *disk)
{
    return disk->unsynced && disk->medium.writable &&
           dzfs_share_device(disk->medium.share)->deferred;
}

static void note_stored(struct disk *disk, int error)
{
    disk->unsynced = false;
    if (!error)
        return;
    disk_error(disk, "cannot store the guest's writes: %s", dzfs_strerror(error));
    if (error == DZFS_E_REPLACED)
        disk->disks->lost = true;
    else
        disk->disks->failed = true;
}

/* CP/M and the like remember what is free on a disk, so theirs cannot be shared. */
static bool belongs_to_another_system(struct disk *disk)
{
    disk->was_dzfs |= dzfs_is_superblock(disk->activity.table.sectors[0]);
    return !disk->was_dzfs &&
           file_table_list(&disk->activity.table, &disk->medium.device) == DZFS_E_NOT_DZFS;
}

static void let_go(struct disk *disk)
{
    end_operation(disk);
    if (!medium_is_locked(&disk->medium) || belongs_to_another_system(disk))
        return;
    bool stores = has_writes_in_memory(disk);
    int error = dzfs_share_unlock(disk->medium.share);
    if (stores)
        note_stored(disk, error);
}

/* Rewriting a gzip image is slow, so unless someone is waiting it is done at most once a second. */
static void let_go_soon(struct disk *disk)
{
    if (has_writes_in_memory(disk) && !dzfs_share_wanted(disk->medium.share) &&
        dzfs_host_now(CLOCK_MONOTONIC) - disk->unsynced_since < DZFS_SECOND)
        end_operation(disk);
    else
        let_go(disk);
}

void access_tick(struct disk *disk)
{
    unsigned limit = activity_is_unfinished(&disk->activity) ? UNFINISHED_TICKS : QUIET_TICKS;
    if (++disk->quiet_ticks == limit || (disk->quiet_ticks > limit && has_writes_in_memory(disk)))
        let_go_soon(disk);
}

void access_pause(struct disk *disk)
{
    if (disk->used || has_writes_in_memory(disk))
        let_go_soon(disk);
    disk_report_losses(disk);
    disk->used = false;
    disk->unavailable = disk->told_of_error = 0;
}

void access_suspend(struct disk *disk)
{
    if (!activity_is_unfinished(&disk->activity))
        let_go(disk);
}

void access_sync(struct disk *disk)
{
    access_pause(disk);
    let_go(disk);
    if (disk->unsynced && disk->medium.writable)
        note_stored(disk, dzfs_device_sync(dzfs_share_device(disk->medium.share)));
}

/* ---- Taking it ---- */

static int follow_change(struct disk *disk, enum dzfs_share_change change)
{
    damage_end(&disk->damage);
    memset(disk->told_of_data, 0, sizeof disk->told_of_data);
    if (change == DZFS_SHARE_REPLACED)
        disk_warning(disk, "another program has replaced the image; the guest now has the new one");
    if (disk->medium.snapshot && disk->unsynced) {
        disk_warning(disk, "the image has changed, so the snapshot starts again from it");
        disk->unsynced = false;
    }
    if (disk->medium.device.sectors > disk->largest)
        disk->largest = disk->medium.device.sectors;
    return activity_note_change(&disk->activity, &disk->medium.device);
}

static int take(struct disk *disk)
{
    bool in_memory = has_writes_in_memory(disk);
    enum dzfs_share_change change;
    /* One command can ask for many sectors, and should wait for a stuck holder only once. */
    int error = medium_lock(&disk->medium, !disk->unavailable, &change);
    bool changed = change >= DZFS_SHARE_CHANGED;
    if (in_memory && (error || changed))
        note_stored(disk, DZFS_E_REPLACED);
    if (error)
        damage_end(&disk->damage);
    else if (changed)
        error = follow_change(disk, change);
    disk->unavailable = error;
    return error;
}

static int prepare_write(struct disk *disk, const struct drive_event *event)
{
    struct dzfs_device *device = &disk->medium.device;
    if (device->read_only)
        return DZFS_E_READ_ONLY;
    int error = damage_begin(&disk->damage, device);
    if (event->action == DRIVE_FORMAT) {
        for (uint32_t sector = 0; !error && sector < device->sectors; sector++)
            error = damage_keep(&disk->damage, sector);
        return error;
    }
    if (!error &&
        activity_refuses(&disk->activity, &disk->damage.files, event->sector, event->written))
        error = -ESTALE;
    return error ? error : damage_keep(&disk->damage, event->sector);
}

int access_prepare(struct disk *disk, const struct drive_event *event)
{
    struct dzfs_share *share = disk->medium.share;
    bool wanted = share && dzfs_share_wanted(share);
    if (event->action == DRIVE_READ && activity_starts_afresh(&disk->activity, event->sector))
        (wanted ? let_go : end_operation)(disk);
    else if (wanted && dzfs_is_superblock(disk->activity.table.sectors[0]))
        dzfs_share_show_progress(share);
    disk->used = true;
    disk->quiet_ticks = 0;
    int error = take(disk);
    return error || event->action == DRIVE_READ ? error : prepare_write(disk, event);
}

static void note_write(struct disk *disk, const struct drive_event *event)
{
    if (!disk->unsynced)
        disk->unsynced_since = dzfs_host_now(CLOCK_MONOTONIC);
    disk->unsynced = true;
    if (event->action == DRIVE_WRITE)
        activity_note_write(&disk->activity, event->sector, event->written);
    else
        for (uint32_t sector = 0; sector < DATA_START; sector++)
            activity_note_write(&disk->activity, sector, event->written);
}

static void check_floppy_layout(struct disk *disk, const struct drive_event *event)
{
    if (event->unit != DRIVE_FLOPPY || event->sector < ASMDC_FLOPPY_SAFE_SECTORS ||
        disk->told_of_layout)
        return;
    disk->told_of_layout = true;
    disk_warning(disk,
                 "the guest uses sector %" PRIu32
                 " of the floppy, which the ASMDC's firmware would confuse with sector %" PRIu32,
                 event->sector, event->sector - ASMDC_FLOPPY_HD_SECTORS / 2);
}

void access_note(struct disk *disk, const struct drive_event *event)
{
    if (event->action == DRIVE_OTHER || event->error == -EMEDIUMTYPE)
        return;
    if (event->error) {
        if (event->action == DRIVE_READ)
            activity_note_failed_read(&disk->activity, event->sector);
        disk_report_failure(disk, event);
        return;
    }
    check_floppy_layout(disk, event);
    if (event->action == DRIVE_READ)
        activity_note_read(&disk->activity, event->sector);
    else
        note_write(disk, event);
}
