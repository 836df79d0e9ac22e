/* A disk as dzOS reads and saves it, written from dzfs(5) and sharing no code with libdzfs. */
#ifndef TESTS_DZFS_GUEST_H
#define TESTS_DZFS_GUEST_H

#include "dzfs/device/device.h"

#define VIEW_FILES 1024

/* The files that can be reached by name, and what each loads. */
struct view {
    size_t count;
    struct view_file {
        char name[DZFS_TEXT_SIZE];
        uint32_t size, crc;
        uint8_t flags; /* type and attributes */
        uint16_t load;
        bool sound; /* loading it gives all its bytes, and does not crash */
    } files[VIEW_FILES];
};

void guest_view(struct dzfs_device *device, struct view *view);

/* The same as libdzfs sees it. */
void library_view(dzfs_volume *volume, struct view *view);

const struct view_file *view_find(const struct view *view, const char *name);

/* Whether two files have the same bytes and properties. NULL equals only NULL. */
bool view_file_equal(const struct view_file *a, const struct view_file *b);

bool view_equal(const struct view *a, const struct view *b);

/* Overwrite the block that dzOS's next `save` would use. */
void guest_scribble(struct dzfs_device *device);

#endif
