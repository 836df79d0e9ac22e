/* The disks that a controller serves. Every transfer is bounded by its image, and reported. */
#ifndef EMU_DRIVES_H
#define EMU_DRIVES_H

#include "dzfs/device/device.h"

enum {
    DRIVE_FLOPPY = 0,
    DRIVE_FIRST_IMAGE = 1,
    DRIVE_UNITS = 16,
    DRIVE_NAME_MAX = 12
};

struct drive {
    struct dzfs_device *device; /* borrowed; NULL if there is no disk */
    char name[DRIVE_NAME_MAX + 1];
};

enum drive_action {
    DRIVE_READ,
    DRIVE_WRITE,
    DRIVE_FORMAT,
    DRIVE_OTHER /* moves no sector */
};

/* One command to a controller. */
struct drive_event {
    enum drive_action action;
    const char *command; /* for people: "read", "write", "status" ... */
    int unit;            /* -1 if it names none */
    bool has_sector;
    uint32_t sector;
    const uint8_t *written; /* the new bytes of a write's or a format's sectors; NULL on failure */
    int error;              /* 0, -ENOMEDIUM for no disk, or one from the sector interface */
};

struct drives {
    struct drive units[DRIVE_UNITS];
    bool image_missing; /* the card lists an image that it does not hold */
    bool dry_run;       /* pretend to write, and report nothing */
    void *context;
    /* May be NULL. Hears of a transfer on a disk before it is made, and may return an error. */
    int (*prepare)(void *context, const struct drive_event *event);
    /* May be NULL. Hears of every command once it is done. */
    void (*report)(void *context, const struct drive_event *event);
    /*
     * For exact replays; may be NULL. Records the outcome of each transfer, or replaces it with the
     * one recorded. `data` is NULL for a write. Returns the error to go on with.
     */
    int (*journal)(void *journal_context, uint8_t *data, int error);
    void *journal_context;
};

/* The disk in a unit, or NULL. Any unit number is allowed, here and below. */
struct dzfs_device *drives_device(const struct drives *drives, unsigned unit);

/* How many units from DRIVE_FIRST_IMAGE on hold a disk, with no gap. */
unsigned drives_image_count(const struct drives *drives);

/* Each returns 0 or the event's error. A failed read leaves `data` as it was. */
int drives_read(const struct drives *drives, unsigned unit, uint32_t sector, uint8_t *data);
int drives_write(const struct drives *drives, unsigned unit, uint32_t sector, const uint8_t *data);

/* Sets every byte of a disk. */
int drives_fill(const struct drives *drives, unsigned unit, uint8_t value);

/* Reports a read, write or format that the controller turned down before it reached the disk. */
void drives_refuse(const struct drives *drives, enum drive_action action, unsigned unit, int error);

/* Reports a command that moves no sector. */
void drives_note(const struct drives *drives, const char *command, int unit, int error);

#endif
