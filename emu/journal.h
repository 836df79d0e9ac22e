/*
 * What has reached a machine from outside. A machine is otherwise deterministic, so a copy that is
 * given the same journal does exactly what the original did.
 */
#ifndef EMU_JOURNAL_H
#define EMU_JOURNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum journal_kind {
    JOURNAL_KEY,
    JOURNAL_CLOCK,    /* a reading that differs from the one before */
    JOURNAL_LINK,     /* a byte from the host's serial port */
    JOURNAL_TRANSFER, /* the error code of a disk transfer */
    JOURNAL_KINDS
};

struct journal_entry {
    uint64_t time; /* 0 for a transfer: their order is enough */
    int64_t value;
    uint8_t *sector; /* what a transfer read, or NULL */
};

/* Start with it zeroed. */
struct journal {
    struct journal_list {
        struct journal_entry *entries;
        size_t count, room;
    } lists[JOURNAL_KINDS];
    bool incomplete; /* memory ran out */
};

void journal_add(struct journal *journal, enum journal_kind kind, uint64_t time, int64_t value);

/* Records a disk transfer, and returns `error`. It fits struct drives. */
int journal_add_transfer(void *journal, uint8_t *data, int error);

/* Frees the entries, and leaves the journal empty. */
void journal_clear(struct journal *journal);

#endif
