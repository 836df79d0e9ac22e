#include "tools/drives/backup.h"

#include "dzfs/disk.h"
#include "dzfs/layout/bytes.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHUNK_SECTORS = 64
};

static int copy_sparse(struct dzfs_device *from, struct dzfs_device *to)
{
    uint8_t chunk[CHUNK_SECTORS * DZFS_SECTOR_SIZE];
    int error = 0;
    for (uint32_t at = 0; at < to->sectors && !error; at += CHUNK_SECTORS) {
        uint32_t count = to->sectors - at < CHUNK_SECTORS ? to->sectors - at : CHUNK_SECTORS;
        error = dzfs_device_read(from, at, count, chunk);
        if (!error && !filled_with(chunk, (size_t)count * DZFS_SECTOR_SIZE, 0))
            error = dzfs_device_write(to, at, count, chunk);
    }
    return error;
}

static int put_back(const struct damage *damage, uint32_t start, struct dzfs_device *copy)
{
    uint8_t bytes[DZFS_SECTOR_SIZE];
    int error = 0;
    /* A later partition's first sector is unused: the guest saw the card's superblock there. */
    for (uint32_t sector = start ? 1 : 0; sector < DAMAGE_SECTORS && !error; sector++)
        if (damage->written[sector] &&
            !(error = dzfs_device_read(damage->before, sector, 1, bytes)))
            error = dzfs_device_write(copy, start + sector, 1, bytes);
    return error;
}

static int create_numbered(const char *stem, uint64_t bytes, char name[PATH_MAX],
                           struct dzfs_device **copy)
{
    int error = -EEXIST;
    for (unsigned number = 1; error == -EEXIST; number++)
        error = snprintf(name, PATH_MAX, "%s.before%u", stem, number) >= PATH_MAX
                    ? -ENAMETOOLONG
                    : dzfs_device_create(name, bytes, copy);
    return error;
}

int backup_write(const char *path, struct dzfs_device *image, uint32_t start,
                 const struct damage *damage, char name[PATH_MAX])
{
    struct stat status;
    bool is_file = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    const char *folder = getenv("TMPDIR");
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s/%s", folder ? folder : P_tmpdir, basename(path));
    const char *const stems[] = {path, basename(path), temporary};
    /* A card can be far larger than the part that DZFS uses. */
    uint64_t bytes =
        dzfs_device_bytes(image) < DZFS_MAX_SIZE ? dzfs_device_bytes(image) : DZFS_MAX_SIZE;

    int error = 0;
    for (size_t i = is_file ? 0 : 1; i < sizeof stems / sizeof *stems; i++) {
        struct dzfs_device *copy;
        if ((error = create_numbered(stems[i], bytes, name, &copy)))
            continue;
        /* The copy is to be no easier to read than the image. */
        (void)chmod(name, is_file ? status.st_mode & 0666 : 0600);
        if (!(error = copy_sparse(image, copy)) && !(error = put_back(damage, start, copy)))
            error = dzfs_device_sync(copy);
        dzfs_device_abandon(copy);
        if (!error)
            return 0;
        unlink(name);
    }
    return error;
}
