/* Times as the table packs them. */
#ifndef DZFS_LAYOUT_STAMP_H
#define DZFS_LAYOUT_STAMP_H

#include "dzfs/dzfs.h"

struct stamp {
    uint16_t time, date;
};

/* Whether the calendar has this time, and a disk can hold it. */
bool dzfs_time_valid(struct dzfs_time time);

struct dzfs_time dzfs_time_now(void);

/* Year 0 if impossible. makeimgfile rounds second 59 up to 60, which is read as 58. */
struct dzfs_time dzfs_stamp_decode(struct stamp stamp);

struct stamp dzfs_stamp_encode(struct dzfs_time time);

/* Whether it is a possible time as it stands, second 60 not included. */
bool dzfs_stamp_valid(struct stamp stamp);

/* With the bytes of each word exchanged, as imgmngr leaves them. */
struct stamp dzfs_stamp_swapped(struct stamp stamp);

static inline bool dzfs_stamp_equal(struct stamp a, struct stamp b)
{
    return a.time == b.time && a.date == b.date;
}

#endif
