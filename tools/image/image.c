#include "tools/image/image.h"

#include "dzfs/check/check.h"
#include "dzfs/layout/foreign.h"
#include "dzfs/layout/text.h"
#include "tools/cli/output.h"

#include <errno.h>
#include <sys/stat.h>

static const char *way_out(int error)
{
    switch (error) {
    case DZFS_E_NOT_FOUND:
        return "; 'dzfs ls -a' lists what is there";
    case DZFS_E_EXISTS:
        return "; use -f to replace it";
    case DZFS_E_FULL:
        return "; remove a file, or enlarge the image with 'dzfs resize'";
    case DZFS_E_NO_SPARE:
        return "; remove a file first (this one will do), or enlarge the image with 'dzfs resize'";
    case DZFS_E_BUSY:
        return "; 'fuser -v' on the image shows which";
    case DZFS_E_UNFORMATTED:
        return "; 'dzfs mkfs' formats it";
    case DZFS_E_TRUNCATED:
    case DZFS_E_GZIP:
        return "; copy it again from its source";
    case DZFS_E_NO_SUPERBLOCK:
    case DZFS_E_DAMAGED:
        return "; 'dzfs fsck -y' repairs it";
    case DZFS_E_PAST_END:
        return "; if 'dzfs fsck' finds no damage, the image is only too short: 'dzfs resize' "
               "enlarges it";
    case DZFS_E_STRAY:
        return "; 'dzfs fsck -y' saves a copy first, and then this will work";
    case DZFS_E_MISPLACED:
        return "; 'dzfs fsck -y' moves it to its own block";
    case DZFS_E_PARTITION:
        return "; 'dzfs info' shows how many there are";
    case -EACCES:
        return "; check the image's permissions, and for a gzip image its folder's too";
    case -ENOSPC:
    case -EDQUOT:
        return "; the host's disk is full, not the image";
    default:
        return "";
    }
}

static const char *identify(const char *path)
{
    struct dzfs_device *device;
    if (dzfs_device_open(path, false, &device))
        return NULL;
    const char *contents = dzfs_identify(device);
    dzfs_device_abandon(device);
    return contents;
}

void image_error(const char *path, const char *name, int error)
{
    const char *contents = error == DZFS_E_NOT_DZFS ? identify(path) : NULL;
    if (contents)
        cli_error("%s: %s: it holds %s", path, dzfs_strerror(error), contents);
    else if (name)
        cli_error("%s: %s: %s%s", path, name, dzfs_strerror(error), way_out(error));
    else
        cli_error("%s: %s%s", path, dzfs_strerror(error), way_out(error));
}

int image_status(const struct image *image, const char *name, int error)
{
    if (error)
        image_error(image->path, name, error);
    return error ? CLI_FAILED : CLI_DONE;
}

bool image_options(const struct cli_args *args, unsigned *flags, uint32_t *partition)
{
    if (cli_has(args, "all-slots"))
        *flags |= DZFS_OPEN_ALL_SLOTS;
    *partition = 0;
    return cli_number(args, "partition", 1, UINT8_MAX, partition);
}

void image_warn_of_links(const char *path, const struct dzfs_device *device)
{
    struct stat status;
    if (device->deferred && !device->read_only && stat(path, &status) == 0 && status.st_nlink > 1)
        cli_warning("%s: a change replaces a gzip image, so its other hard links keep the old disk",
                    path);
}

int image_open(struct image *image, unsigned flags, uint32_t partition)
{
    int error = dzfs_open(image->path, flags, partition, &image->volume);
    if (!error)
        image_warn_of_links(image->path, dzfs_volume_device(image->volume));
    return error;
}

int image_work(struct image *image, int (*work)(struct image *, void *), void *context)
{
    cli_hold_output();
    if (dzfs_looks_damaged(image->volume))
        cli_warning("%s: the disk is damaged or truncated; 'dzfs fsck' says how", image->path);
    int status = work(image, context);
    int error = dzfs_close(image->volume);
    cli_release_output();
    return error ? image_status(image, NULL, error) : status;
}

int image_run(const struct cli_args *args, unsigned flags, int (*work)(struct image *, void *),
              void *context)
{
    struct image image = {.args = args, .path = args->operands[0]};
    uint32_t partition;
    if (!image_options(args, &flags, &partition))
        return CLI_USAGE;
    int error = image_open(&image, flags, partition);
    return error ? image_status(&image, NULL, error) : image_work(&image, work, context);
}

bool image_may_change(const struct image *image, const struct dzfs_stat *file)
{
    char letters[DZFS_ATTRIBUTES_SIZE];
    unsigned protection = file->meta.attributes & (DZFS_ATTR_READ_ONLY | DZFS_ATTR_SYSTEM);
    if (!protection || cli_has(image->args, "force"))
        return true;
    cli_error("%s: %s: the file is protected (%s); use -f to override that", image->path,
              file->name, dzfs_format_attributes(protection, letters));
    return false;
}
