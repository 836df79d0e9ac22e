#include "dzfs/volume/table.h"

#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/barrier.h"
#include "dzfs/volume/data.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* It stops at the first escape, so that names which dzOS cannot tell apart share a bucket. */
static size_t bucket_of(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text && *text != '%'; text++)
        hash = (hash ^ (uint8_t)*text) * 16777619U;
    return hash % NAME_BUCKETS;
}

/*
 * The blocks [*from, *to) that hold a live file's data. A parked file counts as at home, since it
 * will be before any block is given out.
 */
static void blocks_used(const dzfs_volume *volume, uint32_t index, uint32_t *from, uint32_t *to)
{
    const struct slot *slot = &volume->slots[index];
    uint32_t first = slot->parked ? home_sector(index) : slot->entry.first;
    *from = *to = 0;
    if (slot->state != SLOT_LIVE || slot->garbled || slot->entry.size == 0 || first < DATA_START)
        return;
    *from = block_of(first);
    *to = block_of(first + sectors_for(slot->entry.size) - 1) + 1;
    if (*to > TABLE_SLOTS)
        *to = TABLE_SLOTS;
}

static void index_slot(dzfs_volume *volume, uint32_t index)
{
    struct slot *slot = &volume->slots[index];
    uint32_t from, to;
    for (blocks_used(volume, index, &from, &to); from < to; from++)
        volume->users[from]++;
    if (is_named(volume, index)) {
        slot->escaped = dzfs_name_to_text(slot->entry.name, slot->text);
        uint16_t *bucket = &volume->buckets[bucket_of(slot->text)];
        slot->next = *bucket;
        *bucket = (uint16_t)(index + 1);
    }
}

static void unindex_slot(dzfs_volume *volume, uint32_t index)
{
    struct slot *slot = &volume->slots[index];
    uint32_t from, to;
    for (blocks_used(volume, index, &from, &to); from < to; from++)
        volume->users[from]--;
    if (is_named(volume, index)) {
        uint16_t *link = &volume->buckets[bucket_of(slot->text)];
        while (*link != index + 1)
            link = &volume->slots[*link - 1].next;
        *link = slot->next;
    }
}

static void classify(dzfs_volume *volume, uint32_t index)
{
    struct slot *slot = &volume->slots[index];
    if (slot->entry.name[0] == '\0')
        slot->state = SLOT_EMPTY;
    else if (slot->entry.name[0] != DELETED_MARK)
        slot->state = SLOT_LIVE;
    else
        slot->state = dzfs_entry_is_placeholder(&slot->entry) ? SLOT_PLACEHOLDER : SLOT_DELETED;
    slot->garbled = is_named(volume, index) && dzfs_entry_garbled(&slot->entry, index);
    slot->parked = false;
}

void dzfs_table_set(dzfs_volume *volume, uint32_t slot, const struct entry *entry)
{
    struct slot old = volume->slots[slot];
    unindex_slot(volume, slot);
    volume->slots[slot].entry = *entry;
    classify(volume, slot);
    index_slot(volume, slot);
    volume->changes++;
    dzfs_order_entry_changed(volume, slot, &old);

    if (slot < volume->end)
        volume->end = slot;
    while (volume->end < TABLE_SLOTS && volume->slots[volume->end].state != SLOT_EMPTY)
        volume->end++;
}

void dzfs_table_set_placeholder(dzfs_volume *volume, uint32_t slot)
{
    struct entry placeholder = dzfs_entry_placeholder(slot);
    dzfs_table_set(volume, slot, &placeholder);
}

void dzfs_table_clear(dzfs_volume *volume, uint32_t slot)
{
    dzfs_table_set(volume, slot, &(struct entry){0});
}

/* Among files of one name, dzOS finds the first that is not padded with NULs. Lower is better. */
static uint32_t search_rank(const dzfs_volume *volume, uint32_t index)
{
    return (dzfs_name_nul_padded(volume->slots[index].entry.name) ? TABLE_SLOTS : 0) + index;
}

/* The slot that `text` alone leads to: a valid name before an escaped one, then as on dzOS. */
static uint32_t owner_of(const dzfs_volume *volume, const char *text)
{
    uint32_t best = NO_SLOT;
    for (uint32_t link = volume->buckets[bucket_of(text)]; link;) {
        const struct slot *slot = &volume->slots[link - 1];
        uint32_t rank = (slot->escaped ? 2 * TABLE_SLOTS : 0) + search_rank(volume, link - 1);
        if (rank < best && strcmp(slot->text, text) == 0)
            best = rank;
        link = slot->next;
    }
    return best == NO_SLOT ? NO_SLOT : best % TABLE_SLOTS;
}

void dzfs_table_name(const dzfs_volume *volume, uint32_t slot, char name[DZFS_TEXT_SIZE])
{
    memcpy(name, volume->slots[slot].text, DZFS_TEXT_SIZE);
    if (owner_of(volume, name) != slot) {
        size_t length = strlen(name);
        (void)snprintf(name + length, DZFS_TEXT_SIZE - length, ",%u", slot);
    }
}

uint32_t dzfs_table_find(const dzfs_volume *volume, const char *name)
{
    const char *comma = strchr(name, ',');
    if (!comma)
        return owner_of(volume, name);
    unsigned long slot = strtoul(comma + 1, NULL, 10);
    if (slot >= TABLE_SLOTS || !is_named(volume, (uint32_t)slot))
        return NO_SLOT;
    char actual[DZFS_TEXT_SIZE];
    dzfs_table_name(volume, (uint32_t)slot, actual);
    return strcmp(actual, name) == 0 ? (uint32_t)slot : NO_SLOT;
}

uint32_t dzfs_table_find_as_dzos(const dzfs_volume *volume, const uint8_t name[DZFS_NAME_MAX])
{
    char text[DZFS_TEXT_SIZE];
    size_t length = dzfs_name_word_length(name);
    uint32_t best = NO_SLOT;
    dzfs_name_to_text(name, text);
    for (uint32_t link = volume->buckets[bucket_of(text)]; link && length > 0;) {
        const struct slot *slot = &volume->slots[link - 1];
        uint32_t rank = search_rank(volume, link - 1);
        if (rank < best && dzfs_name_word_length(slot->entry.name) == length &&
            memcmp(slot->entry.name, name, length) == 0)
            best = rank;
        link = slot->next;
    }
    return best == NO_SLOT ? NO_SLOT : best % TABLE_SLOTS;
}

uint32_t dzfs_table_hidden_by(const dzfs_volume *volume, uint32_t slot)
{
    uint32_t found = dzfs_table_find_as_dzos(volume, volume->slots[slot].entry.name);
    return found == slot ? NO_SLOT : found;
}

bool dzfs_block_taken(const dzfs_volume *volume, uint32_t slot)
{
    uint32_t from, to;
    blocks_used(volume, slot, &from, &to);
    return volume->users[slot] > (slot >= from && slot < to ? 1 : 0);
}

bool dzfs_block_fits(const dzfs_volume *volume, uint32_t slot, size_t size)
{
    return slot < DZFS_MAX_FILES && size <= DZFS_FILE_MAX &&
           home_sector(slot) + sector_count_for(size) <= volume->device->sectors;
}

bool dzfs_data_in_range(const dzfs_volume *volume, const struct entry *entry)
{
    return entry->first >= DATA_START &&
           entry->first + sectors_for(entry->size) <= volume->device->sectors;
}

uint32_t dzfs_table_overlap(const dzfs_volume *volume, uint32_t index)
{
    const struct entry *entry = &volume->slots[index].entry;
    uint32_t start = entry->first, end = start + sectors_for(entry->size);
    for (uint32_t slot = 0; slot < TABLE_SLOTS && start < end; slot++) {
        const struct slot *other = &volume->slots[slot];
        if (slot != index && other->state == SLOT_LIVE && !other->garbled &&
            other->entry.size > 0 && other->entry.first < end &&
            other->entry.first + sectors_for(other->entry.size) > start)
            return slot;
    }
    return NO_SLOT;
}

/* Behind an end mark, only what looks like an entry counts as one. */
static bool is_junk(const dzfs_volume *volume, uint32_t index)
{
    /* A Mark I's format clears one table sector, so the rest may hold an earlier disk's entries. */
    bool left_over = dzfs_superblock_is_mark1(volume->superblock) && index >= ENTRIES_PER_SECTOR;
    return left_over || !dzfs_entry_plausible(&volume->slots[index].entry, index);
}

static bool is_parked(const dzfs_volume *volume, uint32_t index)
{
    const struct entry *entry = &volume->slots[index].entry;
    if (volume->slots[index].garbled || is_home(volume, index) ||
        !dzfs_data_in_range(volume, entry))
        return false;
    uint32_t block = block_of(entry->first);
    return entry->first == home_sector(block) && volume->slots[block].state == SLOT_PLACEHOLDER &&
           dzfs_block_fits(volume, index, entry->size) && !dzfs_block_taken(volume, index);
}

static int is_second_copy(const dzfs_volume *volume, uint32_t index, bool *copy)
{
    const struct entry *entry = &volume->slots[index].entry;
    uint32_t first = dzfs_table_hidden_by(volume, index);
    *copy = first < volume->end && is_home(volume, index) && is_home(volume, first) &&
            dzfs_entry_same_file(entry, &volume->slots[first].entry) &&
            dzfs_data_in_range(volume, entry);

    uint8_t ours[DZFS_SECTOR_SIZE], theirs[DZFS_SECTOR_SIZE];
    for (uint32_t i = 0; *copy && i < sectors_for(entry->size); i++) {
        size_t left = entry->size - (size_t)i * DZFS_SECTOR_SIZE;
        size_t size = left < sizeof ours ? left : sizeof ours;
        int error = dzfs_data_read(volume, home_sector(index) + i, ours, size);
        if (error || (error = dzfs_data_read(volume, home_sector(first) + i, theirs, size)))
            return error;
        *copy = memcmp(ours, theirs, size) == 0;
    }
    return 0;
}

static int find_interruptions(dzfs_volume *volume)
{
    for (uint32_t index = 0; index < TABLE_SLOTS; index++) {
        if (!is_live(volume, index))
            continue;
        bool copy;
        int error = is_second_copy(volume, index, &copy);
        if (error)
            return error;
        if (!copy && !is_parked(volume, index))
            continue;
        unindex_slot(volume, index);
        if (copy)
            volume->slots[index].state = SLOT_SECOND_COPY;
        else
            volume->slots[index].parked = true;
        index_slot(volume, index);
        volume->interrupted = true;
    }
    return 0;
}

void dzfs_table_forget(dzfs_volume *volume)
{
    memset(volume->slots, 0, sizeof volume->slots);
    memset(volume->users, 0, sizeof volume->users);
    memset(volume->buckets, 0, sizeof volume->buckets);
    volume->end = 0;
    volume->interrupted = false;
    dzfs_order_reset(volume);
}

int dzfs_table_load(dzfs_volume *volume)
{
    uint8_t table[TABLE_SLOTS][ENTRY_SIZE];
    int error = dzfs_device_read(volume->device, TABLE_START, TABLE_SECTORS, table);
    if (error)
        return error;

    dzfs_table_forget(volume);
    volume->end = TABLE_SLOTS;
    for (uint32_t index = 0; index < TABLE_SLOTS; index++) {
        struct slot *slot = &volume->slots[index];
        dzfs_entry_decode(table[index], &slot->entry);
        classify(volume, index);
        if (index < volume->end && slot->state == SLOT_EMPTY)
            volume->end = index;
        if (index > volume->end && slot->state != SLOT_EMPTY && is_junk(volume, index))
            slot->state = SLOT_EMPTY;
        index_slot(volume, index);
    }
    return find_interruptions(volume);
}
