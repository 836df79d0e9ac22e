#!/bin/sh
# Prints a source file of libdzfs with its barriers made removable, for mutation.c: each call of a
# barrier function, and each line that sets one of the flags on which they depend.
printf '#include "tests/dzfs/mutation.h"\n#line 1 "%s"\n' "${1##*/}"
sed -E '/^ /{
    s/(dzfs_barrier[a-z_]*|wait_for_medium)\([a-z>-]*\)/REMOVABLE(&)/g
    s/dzfs_order_(reset|file_created)\([^)]*\)/REMOVABLE(&)/
    s/(order->(unsynced|released|created|data_first)) = true/\1 |= !BARRIER_REMOVED()/
}' "$1"
