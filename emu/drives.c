#include "emu/drives.h"

#include <errno.h>
#include <string.h>

struct dzfs_device *drives_device(const struct drives *drives, unsigned unit)
{
    return unit < DRIVE_UNITS ? drives->units[unit].device : NULL;
}

unsigned drives_image_count(const struct drives *drives)
{
    unsigned count = 0;
    while (drives_device(drives, DRIVE_FIRST_IMAGE + count))
        count++;
    return count;
}

static int report(const struct drives *drives, struct drive_event event)
{
    static const char *const names[] = {
        [DRIVE_READ] = "read", [DRIVE_WRITE] = "write", [DRIVE_FORMAT] = "format"};
    if (event.action != DRIVE_OTHER)
        event.command = names[event.action];
    if (drives->report && !drives->dry_run)
        drives->report(drives->context, &event);
    return event.error;
}

static int move_sectors(struct dzfs_device *device, const struct drive_event *event, uint8_t *data)
{
    if (event->action == DRIVE_READ)
        return dzfs_device_read(device, event->sector, 1, data);
    int error = dzfs_device_write(device, event->sector, 1, event->written);
    for (uint32_t i = 1; event->action == DRIVE_FORMAT && !error && i < device->sectors; i++)
        error = dzfs_device_write(device, i, 1, event->written);
    return error;
}

/* `data` receives what is read. */
static int transfer(const struct drives *drives, struct drive_event event, uint8_t *data)
{
    struct dzfs_device *device = drives_device(drives, (unsigned)event.unit);
    int error = device ? 0 : -ENOMEDIUM;
    if (!error && drives->prepare && !drives->dry_run)
        error = drives->prepare(drives->context, &event);
    if (!error && (event.action == DRIVE_READ || !drives->dry_run))
        error = move_sectors(device, &event, data);
    event.error = drives->journal ? drives->journal(drives->journal_context, data, error) : error;
    if (event.error)
        event.written = NULL;
    return report(drives, event);
}

int drives_read(const struct drives *drives, unsigned unit, uint32_t sector, uint8_t *data)
{
    struct drive_event event = {DRIVE_READ, .unit = (int)unit, .has_sector = true,
                                .sector = sector};
    return transfer(drives, event, data);
}

int drives_write(const struct drives *drives, unsigned unit, uint32_t sector, const uint8_t *data)
{
    struct drive_event event = {DRIVE_WRITE, .unit = (int)unit, .has_sector = true,
                                .sector = sector, .written = data};
    return transfer(drives, event, NULL);
}

int drives_fill(const struct drives *drives, unsigned unit, uint8_t value)
{
    uint8_t data[DZFS_SECTOR_SIZE];
    memset(data, value, sizeof data);
    return transfer(drives, (struct drive_event){DRIVE_FORMAT, .unit = (int)unit, .written = data},
                    NULL);
}

void drives_refuse(const struct drives *drives, enum drive_action action, unsigned unit, int error)
{
    report(drives, (struct drive_event){action, .unit = (int)unit, .error = error});
}

void drives_note(const struct drives *drives, const char *command, int unit, int error)
{
    report(drives, (struct drive_event){DRIVE_OTHER, command, unit, .error = error});
}
