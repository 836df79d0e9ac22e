/* All that `dzfs verify` does to a disk, with no options to parse and nothing printed. */
#ifndef TOOLS_VERIFY_CHECK_H
#define TOOLS_VERIFY_CHECK_H

#include "dzfs/disk.h"
#include "tools/verify/read_check.h"
#include "tools/verify/write_check.h"

struct check_options {
    const struct firmware *firmware;
    unsigned partition; /* 0 for all of them */
    unsigned threads;
    bool writes;
    uint32_t run_seconds; /* how long each program may run; 0 to run none */
    void (*progress)(const char *doing, size_t done, size_t total); /* as in struct pool */
};

struct partition_result {
    unsigned number;
    struct read_check reads;
    struct dzfs_report warnings;
};

struct check_result {
    enum guest_state boot_state; /* unless it is GUEST_WANTS_KEY, nothing more was checked */
    bool is_card;                /* the disk has several partitions */
    struct partition_result partitions[DZFS_MAX_PARTITIONS];
    size_t partition_count;
    struct dzfs_report notes;  /* worth knowing, but never a failure */
    struct write_check writes; /* on the first partition that was checked */
    uint64_t tstates;
};

/* Never writes to `image`. Returns a libdzfs error. Call check_free() either way. */
int check_disk(struct dzfs_device *image, const struct check_options *options,
               struct check_result *result);

void check_free(struct check_result *result);

#endif
