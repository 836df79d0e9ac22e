#include "dzfs/device/device.h"

#include <errno.h>
#include <string.h>

static const struct description {
    int error;
    int number;
    const char *text;
} descriptions[] = {
    {DZFS_E_NOT_FOUND, ENOENT, "no such file on the disk"},
    {DZFS_E_EXISTS, EEXIST, "a file of that name is already on the disk"},
    {DZFS_E_NAME, EINVAL,
     "a name must be printable ASCII with no space, comma or slash, and cannot start with ~ or be "
     ". or .."},
    {DZFS_E_NAME_LENGTH, ENAMETOOLONG, "a name can have at most 14 characters"},
    {DZFS_E_LABEL, EINVAL, "a label can have at most 16 characters, all printable ASCII"},
    {DZFS_E_TOO_BIG, EFBIG, "too large: a file can hold at most 32768 bytes"},
    {DZFS_E_FULL, ENOSPC, "the disk is full"},
    {DZFS_E_NO_SPARE, ENOSPC, "the disk is full, and replacing a file safely takes a free slot"},
    {DZFS_E_READ_ONLY, EROFS, "the image is open read-only"},
    {DZFS_E_BUSY, EBUSY,
     "busy: the image is mounted, booted or in use by a program that does not let go"},
    {DZFS_E_UNFORMATTED, EINVAL, "the disk is unformatted"},
    {DZFS_E_NOT_DZFS, EINVAL, "not a DZFS disk"},
    {DZFS_E_TRUNCATED, EINVAL, "the image is truncated: it ends inside its file table"},
    {DZFS_E_NO_SUPERBLOCK, EIO, "the DZFS superblock is damaged, but the file table survives"},
    {DZFS_E_DAMAGED, EIO, "the file table is damaged"},
    {DZFS_E_PAST_END, EIO, "the data lies past the end of the image"},
    {DZFS_E_PARTITION, ENXIO, "no such partition"},
    {DZFS_E_GZIP, EIO, "the gzip data is damaged or truncated"},
    {DZFS_E_GZIP_LIMIT, EFBIG, "the gzip data is damaged, or unpacks to over the limit of 256 MiB"},
    {DZFS_E_NOT_IMAGE, ENOTBLK, "not a regular file or a block device"},
    {DZFS_E_SIZE, EINVAL,
     "the size must be a multiple of 512 bytes, from 66048 bytes (one file) to 256 MiB"},
    {DZFS_E_FIXED_SIZE, ENOTSUP,
     "a block device cannot change its size, nor can other storage of a fixed size"},
    {DZFS_E_IN_USE, ENOSPC, "that size would cut off a file or a partition"},
    {DZFS_E_REPLACED, EIO,
     "another program replaced the image meanwhile, so the change was not stored"},
    {DZFS_E_GZIP_PLACE, EROFS,
     "a gzip image cannot be rewritten while it is itself a mount point, or in a read-only folder"},
    {DZFS_E_STRAY, EIO,
     "that would lose a sector which may be the end of a file, saved in the wrong place by dzOS"},
    {DZFS_E_MISPLACED, EIO, "a file's data lies outside its own block, and is in the way"},
    {DZFS_E_OVERWRITTEN, ENOENT, "the deleted file's data is gone"},
};

static const struct description *describe(int error)
{
    for (size_t i = 0; i < sizeof descriptions / sizeof descriptions[0]; i++)
        if (descriptions[i].error == error)
            return &descriptions[i];
    return NULL;
}

static bool is_host_error(int error)
{
    return error <= 0 && error > DZFS_E_NOT_FOUND;
}

const char *dzfs_strerror(int error)
{
    if (is_host_error(error))
        return strerror(-error);
    const struct description *description = describe(error);
    return description ? description->text : "unknown error";
}

int dzfs_errno(int error)
{
    if (is_host_error(error))
        return -error;
    const struct description *description = describe(error);
    return description ? description->number : EINVAL;
}
