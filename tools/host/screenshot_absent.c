/* Stands in for screenshot.c in a build without libpng. */
#include "tools/host/screenshot.h"

#include "tools/cli/output.h"

bool screenshot_check_support(void)
{
    cli_error("this dzfs was built without PNG support; install libpng's development files and "
              "rebuild with -Dpng=enabled");
    return false;
}

bool screenshot_write(const char *path, const struct tms9918_picture *picture)
{
    (void)path;
    (void)picture;
    return screenshot_check_support();
}
