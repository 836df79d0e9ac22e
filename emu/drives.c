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

static int report(const struct drives *drives, const struct drive_event *event)
{
    if (drives->report && !drives->rehearsal)
        drives->report(drives->context, event);
    return event->error;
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
    return report(drives, &(struct drive_event){"read", (int)unit, true, sector, NULL, error});
}

int drives_write(const struct drives *drives, unsigned unit, uint32_t sector, const uint8_t *data)
{
    int error = store(drives, drives_device(drives, unit), sector, data);
    return report(drives, &(struct drive_event){"write", (int)unit, true, sector,
                                                error ? NULL : data, error});
}

int drives_fill(const struct drives *drives, unsigned unit, uint8_t value)
{
    struct dzfs_device *device = drives_device(drives, unit);
    uint8_t data[DZFS_SECTOR_SIZE];
    memset(data, value, sizeof data);
    int error = store(drives, device, 0, data);
    for (uint32_t sector = 1; !error && sector < device->sectors; sector++)
        error = store(drives, device, sector, data);
    return report(drives, &(struct drive_event){"format", (int)unit, .error = error});
}

void drives_note(const struct drives *drives, const char *command, int unit, int error)
{
    report(drives, &(struct drive_event){command, unit, .error = error});
}
