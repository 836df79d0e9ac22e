/* `dzfs verify --run`: starts each program that loads, under the guards, and sees how it ends. */
#ifndef TOOLS_VERIFY_RUN_CHECK_H
#define TOOLS_VERIFY_RUN_CHECK_H

#include "tools/verify/pool.h"
#include "tools/verify/verdict.h"

/*
 * Runs each for up to `seconds` of machine time, with its own throwaway view of the disk, and
 * updates its verdict. 0 or -ENOMEM.
 */
int run_check_run(struct verdict *verdicts, size_t count, dzfs_volume *volume, struct pool *pool,
                  uint32_t seconds);

#endif
