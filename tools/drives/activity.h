/*
 * What a guest is in the middle of, and what it believes of the table, judged from the sectors that
 * it moves. Nothing here depends on a particular ROM: a load reads a file's sectors in order, and a
 * save writes them in order and then writes an entry.
 */
#ifndef TOOLS_DRIVES_ACTIVITY_H
#define TOOLS_DRIVES_ACTIVITY_H

#include "tools/drives/file_table.h"

/* Data that the guest has written to a block, and that no entry has claimed yet. */
struct unclaimed {
    uint64_t sectors; /* a bit each */
    bool saving;      /* it began as a save does, and has not been given up for lost */
    bool outdated;    /* another program has changed the disk since, perhaps in this block */
};

struct activity {
    struct file_table table; /* its sectors are kept up to date; its list is not */

    bool seen[DATA_START];  /* the guest has read this sector of the table ... */
    bool stale[DATA_START]; /* ... and another program has changed it since */
    struct unclaimed blocks[TABLE_SLOTS];
    unsigned saves;               /* how many of those are `saving` */
    bool incomplete[TABLE_SLOTS]; /* the guest wrote this entry, but only some of its data */

    uint32_t next_read, next_write; /* the sectors that would continue a run */
    uint32_t left_to_load;
    bool finished;  /* the last transfer completed a load, or a change to a file's entry */
    bool no_effect; /* its last write put entries beyond the first sixteen back as they were */
    unsigned scans; /* searches of the table since any other transfer */
};

/* After a transfer that worked. */
void activity_note_read(struct activity *activity, uint32_t sector);
void activity_note_write(struct activity *activity, uint32_t sector, const uint8_t *bytes);

/* The guest carries on with whatever was in its buffer. */
void activity_note_failed_read(struct activity *activity, uint32_t sector);

/* Another program has changed the disk. */
int activity_note_change(struct activity *activity, struct dzfs_device *disk);

/*
 * Any load or save is over. Returns the slot of a save that was lost; TABLE_SLOTS after the last.
 */
uint32_t activity_end(struct activity *activity);

/* Whether a load or a save is under way. */
bool activity_is_unfinished(const struct activity *activity);

/* Whether reading this sector starts a new operation, so that nothing earlier still matters. */
bool activity_starts_afresh(const struct activity *activity, uint32_t sector);

/*
 * Whether this write rests on what the guest saw before another program's change, and would harm
 * that change. `files` lists the disk as it is now. The write must then be refused.
 */
bool activity_refuses(struct activity *activity, const struct file_table *files, uint32_t sector,
                      const uint8_t *bytes);

#endif
