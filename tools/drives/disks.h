/*
 * The images behind an emulated controller. Each is locked only while the guest is using it, so
 * other programs can change it in between. Each function that returns false has reported why.
 */
#ifndef TOOLS_DRIVES_DISKS_H
#define TOOLS_DRIVES_DISKS_H

#include "emu/drives.h"
#include "tools/cli/command.h"

// clang-format off
#define DISKS_OPTIONS \
    {"floppy", 0, "IMAGE", "put a 720 KiB or 1440 KiB image in the floppy drive"}, \
    {"write-protect", 0, NULL, "write-protect that floppy"}, \
    {"snapshot", 0, NULL, "discard all writes"}, \
    {"partition", 0, "N", "present that Mark I partition (from 1) as the disk"}
// clang-format on

enum {
    DISKS_TICK_RATE = 60
};

struct disk;

struct disks {
    struct drives drives; /* for the controller; it points back here, so do not move this */
    struct disk *units[DRIVE_UNITS];
    bool snapshot;
    uint32_t partition;
    bool trace;  /* show every command on stderr */
    bool failed; /* the host could not read or write an image, so the run must end */
    bool lost;   /* another program got in the way of a transfer; the run may go on */
    /* May be NULL. Called before a message about the guest, so that it can start on a new line. */
    void (*before_message)(void *context);
    void *message_context;
};

/*
 * Opens the images, or the one card folder, in `paths`, as DISKS_OPTIONS say. A dzfs mount stands
 * for its image. Returns an exit code. Call disks_close() either way.
 */
int disks_open(struct disks *disks, const struct cli_args *args, const char *const *paths,
               size_t count);

/* Whether disks_open() takes this folder: a card with its list, or a dzfs mount. */
bool disks_folder_has_disks(const char *path);

/* Puts a borrowed device in the next free drive. `name` is for messages and the guest's list. */
bool disks_insert(struct disks *disks, struct dzfs_device *device, const char *name);

/* Whether `path`, which may be NULL, leads to one of the images. It reports nothing. */
bool disks_hold(const struct disks *disks, const char *path);

/*
 * DISKS_TICK_RATE times a second of the machine's time. Lets go of images that it has left alone.
 */
void disks_tick(struct disks *disks);

/* The guest wants a key, or has halted, so its disk operation is over. This is cheap. */
void disks_pause(struct disks *disks);

/* The machine is about to stand still. Lets go of each image, unless in mid-load or mid-save. */
void disks_suspend(struct disks *disks);

/*
 * As disks_pause(), before a long wait: lets go of the images, and puts all writes on the medium.
 */
bool disks_sync(struct disks *disks);

/* Syncs and frees. False if anything was lost, now or earlier. */
bool disks_close(struct disks *disks);

#endif
