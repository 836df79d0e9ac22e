/*
 * libdzfs: read and write DZFS, the file system of David Asta's dastaZ80 computer.
 *
 * A function that returns int gives 0 on success and a negative error otherwise: either a negated
 * errno from the host, or one of enum dzfs_error. A call that is refused changes nothing. If the
 * host fails during a change to one file, the call puts back what it had changed, if it can.
 *
 * A volume may be used by one thread at a time. Structures end in reserved space, which later
 * versions may give a meaning: zero the ones that you fill in. Reserved space that is not zero, or
 * an unknown flag, is -EINVAL.
 */
#ifndef DZFS_DZFS_H
#define DZFS_DZFS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define DZFS_API __attribute__((visibility("default")))
#else
#define DZFS_API
#endif

#define DZFS_NAME_MAX 14    /* characters in a stored name */
#define DZFS_LABEL_MAX 16   /* characters in a stored label */
#define DZFS_TEXT_SIZE 52   /* bytes that hold any escaped name or label, with its NUL */
#define DZFS_FILE_MAX 32768 /* bytes in a file */
#define DZFS_READ_MAX 65535 /* bytes that a damaged entry can claim */
#define DZFS_SECTOR_SIZE 512
#define DZFS_MESSAGE_SIZE 320 /* bytes that hold the message of any problem */
#define DZFS_FREE_RAM 0x4420  /* where dzOS's free memory starts: the usual load address */
#define DZFS_DEFAULT_SIZE (33UL * 1024 * 1024)

/* Errors. The comment gives what dzfs_errno() makes of each. */
enum dzfs_error {
    DZFS_E_NOT_FOUND = -1001,     /* ENOENT */
    DZFS_E_EXISTS = -1002,        /* EEXIST */
    DZFS_E_NAME = -1003,          /* EINVAL */
    DZFS_E_NAME_LENGTH = -1004,   /* ENAMETOOLONG */
    DZFS_E_LABEL = -1005,         /* EINVAL */
    DZFS_E_TOO_BIG = -1006,       /* EFBIG */
    DZFS_E_FULL = -1007,          /* ENOSPC: no slot for a new file */
    DZFS_E_NO_SPARE = -1008,      /* ENOSPC: no block to replace a file safely through */
    DZFS_E_READ_ONLY = -1009,     /* EROFS */
    DZFS_E_BUSY = -1010,          /* EBUSY */
    DZFS_E_UNFORMATTED = -1011,   /* EINVAL */
    DZFS_E_NOT_DZFS = -1012,      /* EINVAL */
    DZFS_E_TRUNCATED = -1013,     /* EINVAL: the image ends inside its table */
    DZFS_E_NO_SUPERBLOCK = -1014, /* EIO: there is a table, but sector 0 is damaged */
    DZFS_E_DAMAGED = -1015,       /* EIO */
    DZFS_E_PAST_END = -1016,      /* EIO: data lies outside the image */
    DZFS_E_PARTITION = -1017,     /* ENXIO */
    DZFS_E_GZIP = -1018,          /* EIO */
    DZFS_E_GZIP_LIMIT = -1019,    /* EFBIG */
    DZFS_E_NOT_IMAGE = -1020,     /* ENOTBLK: neither a file nor a block device */
    DZFS_E_SIZE = -1021,          /* EINVAL: no disk can have that size */
    DZFS_E_OVERWRITTEN = -1022,   /* ENOENT: a deleted file's data is gone */
    /* The disk is not damaged, but the change needs dzfs_repair() first: */
    DZFS_E_STRAY = -1023,     /* EIO: it would lose a sector that may be the end of a file */
    DZFS_E_MISPLACED = -1024, /* EIO: a file's data lies in the way, outside its own block */
    /* From dzfs_resize(): */
    DZFS_E_FIXED_SIZE = -1101, /* ENOTSUP: this storage cannot change its size */
    DZFS_E_IN_USE = -1102      /* ENOSPC: files lie beyond the new size */
};

/* A sentence for any error. Never NULL. */
DZFS_API const char *dzfs_strerror(int error);

/* The positive errno nearest to an error; 0 for 0. */
DZFS_API int dzfs_errno(int error);

/* ---- What the table says about a file ---- */

enum dzfs_attribute {
    DZFS_ATTR_READ_ONLY = 1,
    DZFS_ATTR_HIDDEN = 2,
    DZFS_ATTR_SYSTEM = 4,
    DZFS_ATTR_EXECUTABLE = 8
};

/* Types 10 to 15 have no meaning yet, and are kept as found. */
enum dzfs_type {
    DZFS_TYPE_USR,
    DZFS_TYPE_EXE,
    DZFS_TYPE_BIN,
    DZFS_TYPE_BAS,
    DZFS_TYPE_TXT,
    DZFS_TYPE_SC1,
    DZFS_TYPE_FN6,
    DZFS_TYPE_SC2,
    DZFS_TYPE_FN8,
    DZFS_TYPE_SC3
};

/* A wall-clock time with no zone, from 2000 to 2127. Year 0 stands for an impossible date. */
struct dzfs_time {
    uint16_t year;
    uint8_t month, day, hour, minute, second;
};

/* What the caller chooses. The library stores R and S but does not enforce them. */
struct dzfs_meta {
    uint8_t type;       /* enum dzfs_type */
    uint8_t attributes; /* enum dzfs_attribute bits */
    uint16_t load;
    /* Stored to the even second. With year 0, a file keeps its time and a new one gets now. */
    struct dzfs_time created, modified;
    uint32_t reserved[3];
};

struct dzfs_stat {
    /*
     * What every function here calls the file: printable ASCII that is safe as a host file name.
     * A valid name stands for itself. In any other, each offending byte and each % becomes %XX. If
     * two entries would still share a name, all but the one dzOS finds get ",SLOT" added.
     * A deleted file's name starts with ~.
     */
    char name[DZFS_TEXT_SIZE];
    uint8_t stored_name[DZFS_NAME_MAX]; /* the table's bytes, padding included */
    bool deleted;
    bool unreachable; /* behind a hole in the table or past slot 1007, where dzOS never looks */
    uint32_t slot;    /* valid until the volume next changes */
    uint32_t size;
    struct dzfs_meta meta;
    uint32_t reserved[4];
};

/* ---- Volumes ---- */

typedef struct dzfs_volume dzfs_volume;

enum dzfs_open_flag {
    /* Allow changes. By default each is on the medium, whole, when its call returns. */
    DZFS_OPEN_WRITE = 1,
    /* Fill all 1,023 slots, not just the 1,008 that dzOS sees. */
    DZFS_OPEN_ALL_SLOTS = 2,
    /*
     * Hand each change to the host, but wait for the medium only where an existing file depends on
     * it. A power cut may undo what followed the last dzfs_sync(), and may leave wrong bytes in
     * files created since then. All other files are wholly old or wholly new.
     */
    DZFS_OPEN_LAZY = 4,
    /*
     * Gather changes until dzfs_sync() or dzfs_close(). As safe as the default, and faster; or with
     * DZFS_OPEN_LAZY, as safe as that. If the host fails, gathered changes may be dropped.
     */
    DZFS_OPEN_BATCH = 8,
    /* Accept a disk that has a table but has lost its superblock, to check or repair it. */
    DZFS_OPEN_SALVAGE = 16,
    /*
     * With DZFS_OPEN_WRITE: format the disk if it is blank. One that holds anything is not erased.
     */
    DZFS_OPEN_FORMAT = 32
};

struct dzfs_info {
    char label[DZFS_TEXT_SIZE]; /* with %XX for bytes that are not printable ASCII */
    uint32_t serial;
    struct dzfs_time created;
    uint64_t size;       /* of the whole image, in bytes */
    uint32_t partitions; /* 1, or up to 3 on a Mark I card */
    uint32_t slots;      /* how many files fit in all */
    uint32_t files, deleted;
    uint32_t free_slots; /* how many more fit, deleted files' slots included */
    uint32_t reserved[9];
};

/*
 * Create an empty image of `size` bytes: sparse, or gzip if the path ends in .gz. The path must not
 * exist. `label` may be NULL.
 */
DZFS_API int dzfs_mkfs(const char *path, uint64_t size, const char *label);

/*
 * Open and lock an image file, gzip image or block device: one writer, or any number of readers.
 * `partition` counts from 1, and 0 also means the first. Waits two seconds for a busy image.
 * On an error, *volume is NULL.
 */
DZFS_API int dzfs_open(const char *path, unsigned flags, unsigned partition, dzfs_volume **volume);

/*
 * A disk that the caller keeps: a card reader, a network, an emulator's drive. Each callback
 * returns 0 or a negated errno, and is only asked for sectors below `sectors`.
 */
struct dzfs_storage {
    void *context; /* given to each callback */
    uint32_t sectors;
    int (*read)(void *context, uint32_t sector, uint32_t count, void *buffer);
    /* NULL for a read-only disk. */
    int (*write)(void *context, uint32_t sector, uint32_t count, const void *buffer);
    /* Return once all earlier writes are on the medium. NULL if writes get there in order. */
    int (*sync)(void *context);
    /* NULL if the size is fixed. New sectors must read as zeros. */
    int (*resize)(void *context, uint32_t sectors);
    void *reserved[4];
};

/* As dzfs_open(), on such a disk. `*storage` is copied. Nothing is locked. */
DZFS_API int dzfs_open_storage(const struct dzfs_storage *storage, unsigned flags,
                               unsigned partition, dzfs_volume **volume);

/*
 * As dzfs_open(), on a plain image in memory. The bytes stay the caller's, and must outlive the
 * volume. They are written only with DZFS_OPEN_WRITE.
 */
DZFS_API int dzfs_open_memory(void *bytes, size_t size, unsigned flags, unsigned partition,
                              dzfs_volume **volume);

/* Put every change so far on the medium. */
DZFS_API int dzfs_sync(dzfs_volume *volume);

/* Sync, unlock and free, even on error. NULL is allowed. */
DZFS_API int dzfs_close(dzfs_volume *volume);

DZFS_API void dzfs_get_info(const dzfs_volume *volume, struct dzfs_info *info);

/* A label is up to 16 printable ASCII characters. */
DZFS_API int dzfs_set_label(dzfs_volume *volume, const char *label);

/* Change the image's size, to a multiple of 512 bytes. Deleted files past its new end are lost. */
DZFS_API int dzfs_resize(dzfs_volume *volume, uint64_t bytes);

/* ---- Reading ---- */

/*
 * Step through the table in order, deleted files included. Start with *cursor at 0.
 * Returns false after the last entry.
 */
DZFS_API bool dzfs_next(const dzfs_volume *volume, uint32_t *cursor, struct dzfs_stat *stat);

/* Find a file, or a deleted one if the name starts with ~. */
DZFS_API int dzfs_lookup(const dzfs_volume *volume, const char *name, struct dzfs_stat *stat);

/* Read the first `size` bytes of the file in a slot. More than the file holds is -EINVAL. */
DZFS_API int dzfs_read(dzfs_volume *volume, uint32_t slot, void *buffer, size_t size);

/*
 * Read up to `size` bytes of a file, from `offset` on, as pread() does. `*count` is how many were
 * read: fewer at the end of the file, and 0 past it or after an error.
 */
DZFS_API int dzfs_read_at(dzfs_volume *volume, const char *name, size_t offset, void *buffer,
                          size_t size, size_t *count);

/* ---- Changing ---- */

enum dzfs_write_flag {
    DZFS_REPLACE = 1, /* the name may exist already */
    DZFS_DRY_RUN = 2  /* only say whether the call would be refused */
};

/*
 * Store a whole file. A replaced file keeps its slot. With `meta` NULL, a new file gets
 * dzfs_guess_meta()'s and a replaced one keeps its own.
 *
 * Replacing borrows a free block, unless one content is the start of the other. In a dry run,
 * `data` may be NULL to ask about any content of that size.
 */
DZFS_API int dzfs_write(dzfs_volume *volume, const char *name, const void *data, size_t size,
                        const struct dzfs_meta *meta, unsigned flags);

/* Rename a file. After a power cut, `to` is its old self or the file, and the file is not lost. */
DZFS_API int dzfs_rename(dzfs_volume *volume, const char *from, const char *to, unsigned flags);

/* Mark a file deleted, as dzOS does. Its data stays until the slot is needed. */
DZFS_API int dzfs_remove(dzfs_volume *volume, const char *name);

/* Bring back the deleted file `from` (with its ~) under the name `to`. */
DZFS_API int dzfs_undelete(dzfs_volume *volume, const char *from, const char *to);

DZFS_API int dzfs_set_meta(dzfs_volume *volume, const char *name, const struct dzfs_meta *meta);

/* Move the files into the lowest slots, in order, and forget the deleted ones. */
DZFS_API int dzfs_compact(dzfs_volume *volume);

/* ---- Checking and repairing ---- */

#define DZFS_NO_SLOT (-1)

struct dzfs_problem {
    const char *code;                /* stable, such as "zero-sectors"; dzfs-fsck(1) lists them */
    bool error;                      /* the disk is damaged; false for a warning */
    bool unusable;                   /* the file does not work on the machine as it is */
    bool repaired;                   /* set by dzfs_repair() */
    int slot;                        /* DZFS_NO_SLOT for the disk as a whole */
    char name[DZFS_TEXT_SIZE];       /* as in dzfs_stat; empty with DZFS_NO_SLOT */
    char message[DZFS_MESSAGE_SIZE]; /* what is wrong, and what dzOS would do */
    uint32_t reserved[4];
};

struct dzfs_report {
    struct dzfs_problem *problems;
    size_t count;
};

/*
 * List the disk's problems, in slot order. Changes nothing. Free the report, even after an error.
 */
DZFS_API int dzfs_check(dzfs_volume *volume, struct dzfs_report *report);

/*
 * As dzfs_check(), then repair what can be repaired without discarding data or stopping a file from
 * working. A problem that only shows afterwards is added at the end.
 */
DZFS_API int dzfs_repair(dzfs_volume *volume, struct dzfs_report *report);

DZFS_API void dzfs_report_free(struct dzfs_report *report);

/* ---- Names, types and times ---- */

/* Whether a new file may have this name: 0, DZFS_E_NAME or DZFS_E_NAME_LENGTH. */
DZFS_API int dzfs_check_name(const char *name);

/*
 * Fill in `meta` for a file from the host, with no times. A program header makes it EXE, with E
 * and the header's load address. Otherwise the extension gives the type.
 */
DZFS_API void dzfs_guess_meta(const char *name, const void *data, size_t size,
                              struct dzfs_meta *meta);

/* The local time, or with `utc` the UTC, of an instant, clamped to the years a disk can hold. */
DZFS_API struct dzfs_time dzfs_time_from_unix(time_t instant, bool utc);

/* The reverse. An impossible date gives the start of 2000. */
DZFS_API time_t dzfs_time_to_unix(struct dzfs_time time, bool utc);

#ifdef __cplusplus
}
#endif

#endif
