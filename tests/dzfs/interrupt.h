/*
 * Interrupting a change or a repair at every point, and checking what is left with CHECK(). A model
 * of dzOS reads each state.
 */
#ifndef TESTS_DZFS_INTERRUPT_H
#define TESTS_DZFS_INTERRUPT_H

#include "tests/dzfs/changes.h"
#include "tests/dzfs/damages.h"

/* True while the change or repair under test runs, but not while a disk is prepared or checked. */
extern bool interrupt_testing;

/* Cut the power at every write. These return the number of states checked. */
size_t interrupt_change(const struct scenario *scenario);
size_t interrupt_repair(const struct damage *damage);

/* Fail every write and sync in turn: once, and then from there on. */
void interrupt_with_errors(const struct scenario *scenario);

#endif
