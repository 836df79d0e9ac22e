/* Finding and repairing what would trip dzOS. For the dzfs program; not installed. */
#ifndef DZFS_CHECK_CHECK_H
#define DZFS_CHECK_CHECK_H

#include "dzfs/dzfs.h"

#define DZFS_NO_SLOT (-1)

struct dzfs_problem {
    const char *code;          /* stable, such as "zero-sectors" */
    bool error;                /* false for a warning */
    bool repaired;             /* set by dzfs_repair() */
    int slot;                  /* DZFS_NO_SLOT for the disk as a whole */
    char name[DZFS_TEXT_SIZE]; /* as in dzfs_stat; empty with DZFS_NO_SLOT */
    char message[200];         /* what is wrong, and what dzOS would do */
};

/* Start with it zeroed, and free() `problems`. */
struct dzfs_report {
    struct dzfs_problem *problems;
    size_t count;
};

int dzfs_report_add(struct dzfs_report *report, const struct dzfs_problem *problems, size_t count);

/* List every problem, in slot order. Changes nothing. */
int dzfs_check(dzfs_volume *volume, struct dzfs_report *report);

/* As dzfs_check(), then repair what can be repaired without discarding data. Any
 * problem that only shows afterwards is added at the end. */
int dzfs_repair(dzfs_volume *volume, struct dzfs_report *report);

/*
 * The problem most likely to stop dzOS loading the file in a slot: its first error, or else its
 * first warning. False if it has none. Only reads the volume, so threads may call it at once.
 */
bool dzfs_diagnose(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem);

/* Whether it is in doubt that dzfs_read() gives a file's true last sector; if so, says why. */
bool dzfs_diagnose_end(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem);

/* A quick look for damage that makes a listing or the data misleading. */
bool dzfs_looks_damaged(const dzfs_volume *volume);

/* Whether dzOS would mishandle loading `size` bytes at `load`; if so, fills code and message. */
bool dzfs_diagnose_load(uint16_t load, size_t size, struct dzfs_problem *problem);

#endif
