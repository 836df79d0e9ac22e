/* What the dzfs program needs beside dzfs_check() and dzfs_repair(). Not installed. */
#ifndef DZFS_CHECK_CHECK_H
#define DZFS_CHECK_CHECK_H

#include "dzfs/dzfs.h"

/* Append to a report. */
int dzfs_report_add(struct dzfs_report *report, const struct dzfs_problem *problems, size_t count);

/* Append the problems of one slot. */
int dzfs_check_slot(const dzfs_volume *volume, uint32_t slot, struct dzfs_report *report);

/*
 * The problem most likely to stop dzOS loading the file in a slot: the first of its most severe
 * ones. False if it has none. Only reads the volume, so threads may call it at once.
 */
bool dzfs_diagnose(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem);

/* Whether it is in doubt that dzfs_read() gives a file's true last sector; if so, says why. */
bool dzfs_diagnose_end(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem);

/* A quick look for damage that makes a listing or the data misleading. */
bool dzfs_looks_damaged(const dzfs_volume *volume);

/* Whether that many sectors, loaded at `load`, would pass the end of memory. */
bool dzfs_load_wraps(uint16_t load, uint32_t sectors);

/* Whether dzOS would mishandle loading `size` bytes at `load`; if so, fills code and message. */
bool dzfs_diagnose_load(uint16_t load, size_t size, struct dzfs_problem *problem);

/*
 * Whether a file of over one block is whole: dzOS loads all of it, and no other file has a claim to
 * its sectors. A repair keeps such a file as it is.
 */
bool dzfs_oversized_but_whole(const dzfs_volume *volume, uint32_t slot);

#endif
