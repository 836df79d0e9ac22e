#include "tools/cli/output.h"
#include "tools/mount/run.h"

int mount_run(const struct mount_options *options)
{
    cli_error("%s: cannot mount: this build has no FUSE; use 'dzfs put' and 'dzfs get', or install "
              "libfuse3 and build with -Dfuse=enabled",
              options->image);
    return CLI_FAILED;
}
