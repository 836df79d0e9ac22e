#include "emu/journal.h"

#include "dzfs/device/device.h"

#include <stdlib.h>
#include <string.h>

static struct journal_entry *append(struct journal *journal, enum journal_kind kind,
                                    struct journal_entry entry)
{
    struct journal_list *list = &journal->lists[kind];
    if (list->count == list->room) {
        size_t room = 2 * list->room + 16;
        struct journal_entry *entries = realloc(list->entries, room * sizeof *entries);
        if (!entries) {
            journal->incomplete = true;
            return NULL;
        }
        *list = (struct journal_list){entries, list->count, room};
    }
    list->entries[list->count] = entry;
    return &list->entries[list->count++];
}

void journal_add(struct journal *journal, enum journal_kind kind, uint64_t time, int64_t value)
{
    const struct journal_list *list = &journal->lists[kind];
    if (kind != JOURNAL_CLOCK || list->count == 0 || list->entries[list->count - 1].value != value)
        append(journal, kind, (struct journal_entry){.time = time, .value = value});
}

// NOLINTNEXTLINE(readability-non-const-parameter): a replay, which has the same type, changes it
int journal_add_transfer(void *journal, uint8_t *data, int error)
{
    struct journal_entry *entry =
        append(journal, JOURNAL_TRANSFER, (struct journal_entry){.value = error});
    if (!entry || !data || error)
        return error;
    entry->sector = malloc(DZFS_SECTOR_SIZE);
    if (entry->sector)
        memcpy(entry->sector, data, DZFS_SECTOR_SIZE);
    else
        ((struct journal *)journal)->incomplete = true;
    return error;
}

void journal_clear(struct journal *journal)
{
    for (struct journal_list *list = journal->lists; list < journal->lists + JOURNAL_KINDS;
         list++) {
        for (size_t i = 0; i < list->count; i++)
            free(list->entries[i].sector);
        free(list->entries);
    }
    *journal = (struct journal){0};
}
