#include "tools/host/media_file.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "tools/cli/output.h"
#include "tools/host/hostfile.h"

static bool holds_data(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 &&
           (S_ISBLK(status.st_mode) || (S_ISREG(status.st_mode) && status.st_size > 0));
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;

    return a && b && holds_data(a) && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           hostfile_same(&first, &second);
}

FILE *media_file_create(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');

    if (holds_data(path) && !(dot && strcasecmp(dot, extension) == 0)) {
        cli_error("%s: exists and is not a %s file; remove it or choose another name", path,
                  extension);
        return NULL;
    }
    FILE *file = fopen(path, "wbe");
    if (!file)
        media_file_failed(path);
    return file;
}

bool media_file_failed(const char *path)
{
    cli_error("%s: cannot write: %s", path, strerror(errno));
    return false;
}
