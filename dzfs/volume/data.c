#include "dzfs/volume/data.h"

#include "dzfs/layout/bytes.h"

int dzfs_data_read(const dzfs_volume *volume, uint32_t sector, void *buffer, size_t size)
{
    if (size == 0)
        return 0;
    if (size % DZFS_SECTOR_SIZE == 0)
        return dzfs_device_read(volume->device, sector, sectors_for(size), buffer);
    /* A copy costs less than a second system call for the last sector. */
    uint8_t whole[DZFS_READ_MAX + 1];
    int error = dzfs_device_read(volume->device, sector, sectors_for(size), whole);
    if (!error)
        memcpy(buffer, whole, size);
    return error;
}

int dzfs_sector_is_blank(const dzfs_volume *volume, uint32_t sector, bool *blank)
{
    uint8_t bytes[DZFS_SECTOR_SIZE];
    int error = dzfs_device_read(volume->device, sector, 1, bytes);
    *blank = !error && is_blank(bytes, sizeof bytes);
    return error;
}
