/* Opening the image that a command names, and explaining what goes wrong with it. */
#ifndef TOOLS_IMAGE_IMAGE_H
#define TOOLS_IMAGE_IMAGE_H

#include "dzfs/disk.h"
#include "tools/cli/command.h"

// clang-format off
#define PARTITION_OPTION {"partition", 0, "N", "use partition N of a Mark I card (default 1)"}
#define ALL_SLOTS_OPTION {"all-slots", 0, NULL, "fill 1023 slots, though dzOS sees only 1008"}
#define JSON_OPTION {"json", 0, NULL, "print JSON"}
// clang-format on

struct image {
    const struct cli_args *args;
    const char *path;
    dzfs_volume *volume;
};

/*
 * Opens the first operand with `flags` and the options above, calls `work`, and closes it. Warns of
 * damage that would make the results misleading. Returns the exit code: `work`'s, if all went well.
 * What `work` prints comes out once the image is closed.
 */
int image_run(const struct cli_args *args, unsigned flags, int (*work)(struct image *, void *),
              void *context);

/* Its two halves. The first returns a libdzfs error, and does not report it. */
int image_open(struct image *image, unsigned flags, uint32_t partition);
int image_work(struct image *image, int (*work)(struct image *, void *), void *context);

/* The open flags and the partition that the options ask for. False after a usage error. */
bool image_options(const struct cli_args *args, unsigned *flags, uint32_t *partition);

/* Reports a libdzfs error, and the way out. `name` is the file that it concerns, or NULL. */
void image_error(const char *path, const char *name, int error);

/* The same, returning CLI_FAILED; or, for error 0, just CLI_DONE. */
int image_status(const struct image *image, const char *name, int error);

/* Warns if a change to the image would not show through its other hard links. */
void image_warn_of_links(const char *path, const struct dzfs_device *device);

/* Whether a file may be removed or renamed: R and S forbid it, without -f. Reports why not. */
bool image_may_change(const struct image *image, const struct dzfs_stat *file);

#endif
