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
    if (drives->report && !drives->rehearsal)
        drives->report(drives->context, &event);
    return event.error;
}

static int journal(const struct drives *drives, uint8_t *data, int error)
{
    return drives->journal ? drives->journal(drives->journal_context, data, error) : error;
}

static int store(const struct drives *drives, struct dzfs_device *device, uint32_t sector,
                 const uint8_t *data)
{
    if (!device)
        return -ENOMEDIUM;
    return drives->rehearsal ? 0 : dzfs_device_write(device, sector, 1, data);
}

int drives_read(const struct drives *drives, unsigned unit, uint32_t sector, uint8_t *data)
{
    struct dzfs_device *device = drives_device(drives, unit);
    int error = device ? dzfs_device_read(device, sector, 1, data) : -ENOMEDIUM;
    error = journal(drives, data, error);
    return report(drives, (struct drive_event){DRIVE_READ, .unit = (int)unit, .has_sector = true,
                                               .sector = sector, .error = error});
}

int drives_write(const struct drives *drives, unsigned unit, uint32_t sector, const uint8_t *data)
{
    int error = journal(drives, NULL, store(drives, drives_device(drives, unit), sector, data));
    return report(drives, (struct drive_event){DRIVE_WRITE, .unit = (int)unit, .has_sector = true,
                                               .sector = sector, .written = error ? NULL : data,
                                               .error = error});
}

int drives_fill(const struct drives *drives, unsigned unit, uint8_t value)
{
    struct dzfs_device *device = drives_device(drives, unit);
    uint8_t data[DZFS_SECTOR_SIZE];
    memset(data, value, sizeof data);
    int error = store(drives, device, 0, data);
    for (uint32_t sector = 1; !error && sector < device->sectors; sector++)
        error = store(drives, device, sector, data);
    error = journal(drives, NULL, error);
    return report(drives, (struct drive_event){DRIVE_FORMAT, .unit = (int)unit, .error = error});
}

void drives_refuse(const struct drives *drives, enum drive_action action, unsigned unit, int error)
{
    report(drives, (struct drive_event){action, .unit = (int)unit, .error = error});
}

void drives_note(const struct drives *drives, const char *command, int unit, int error)
{
    report(drives, (struct drive_event){DRIVE_OTHER, command, unit, .error = error});
}
