#include "dzfs/layout/entry.h"

#include "dzfs/layout/bytes.h"
#include "dzfs/layout/name.h"

#include <errno.h>

enum {
    AT_FLAGS = 0x0E,
    AT_CREATED = 0x0F,
    AT_MODIFIED = 0x13,
    AT_SIZE = 0x17,
    AT_SECTORS = 0x19,
    AT_NUMBER = 0x1A,
    AT_FIRST = 0x1C,
    AT_LOAD = 0x1E,
};

static struct stamp get_stamp(const uint8_t *bytes)
{
    return (struct stamp){get16(bytes), get16(bytes + 2)};
}

static void put_stamp(uint8_t *bytes, struct stamp stamp)
{
    put16(bytes, stamp.time);
    put16(bytes + 2, stamp.date);
}

void dzfs_entry_decode(const uint8_t bytes[ENTRY_SIZE], struct entry *entry)
{
    memcpy(entry->name, bytes, DZFS_NAME_MAX);
    entry->flags = bytes[AT_FLAGS];
    entry->created = get_stamp(bytes + AT_CREATED);
    entry->modified = get_stamp(bytes + AT_MODIFIED);
    entry->size = get16(bytes + AT_SIZE);
    entry->sectors = bytes[AT_SECTORS];
    entry->number = get16(bytes + AT_NUMBER);
    entry->first = get16(bytes + AT_FIRST);
    entry->load = get16(bytes + AT_LOAD);
}

void dzfs_entry_encode(const struct entry *entry, uint8_t bytes[ENTRY_SIZE])
{
    memcpy(bytes, entry->name, DZFS_NAME_MAX);
    bytes[AT_FLAGS] = entry->flags;
    put_stamp(bytes + AT_CREATED, entry->created);
    put_stamp(bytes + AT_MODIFIED, entry->modified);
    put16(bytes + AT_SIZE, entry->size);
    bytes[AT_SECTORS] = entry->sectors;
    put16(bytes + AT_NUMBER, entry->number);
    put16(bytes + AT_FIRST, entry->first);
    put16(bytes + AT_LOAD, entry->load);
}

void dzfs_entry_place(struct entry *entry, uint32_t slot)
{
    size_t length = dzfs_name_length(entry->name, DZFS_NAME_MAX);
    memset(entry->name + length, ' ', DZFS_NAME_MAX - length);
    entry->sectors = sector_count_for(entry->size);
    entry->number = (uint16_t)slot;
    entry->first = (uint16_t)home_sector(slot);
}

struct dzfs_meta dzfs_entry_meta(const struct entry *entry)
{
    return (struct dzfs_meta){
        .type = entry->flags >> 4,
        .attributes = entry->flags & 15,
        .load = entry->load,
        .created = dzfs_stamp_decode(entry->created),
        .modified = dzfs_stamp_decode(entry->modified),
    };
}

int dzfs_check_meta(const struct dzfs_meta *meta)
{
    bool valid = meta->type <= 15 && meta->attributes <= 15 &&
                 (!meta->created.year || dzfs_time_valid(meta->created)) &&
                 (!meta->modified.year || dzfs_time_valid(meta->modified));
    bool unused = filled_with((const uint8_t *)meta->reserved, sizeof meta->reserved, 0);
    return valid && unused ? 0 : -EINVAL;
}

void dzfs_entry_set_meta(struct entry *entry, const struct dzfs_meta *meta)
{
    entry->flags = (uint8_t)(meta->type << 4 | meta->attributes);
    entry->load = meta->load;
    if (meta->created.year)
        entry->created = dzfs_stamp_encode(meta->created);
    if (meta->modified.year)
        entry->modified = dzfs_stamp_encode(meta->modified);
}

struct entry dzfs_entry_placeholder(uint32_t slot)
{
    struct entry entry = {.name = {DELETED_MARK}, .load = DZFS_FREE_RAM};
    dzfs_entry_place(&entry, slot);
    return entry;
}

bool dzfs_entry_is_placeholder(const struct entry *entry)
{
    return entry->name[0] == DELETED_MARK && dzfs_name_length(entry->name, DZFS_NAME_MAX) == 1 &&
           entry->size == 0 && entry->modified.date == 0;
}

static bool name_is_text(const struct entry *entry)
{
    size_t length = dzfs_name_length(entry->name, DZFS_NAME_MAX);
    for (size_t i = 0; i < length; i++)
        if (entry->name[i] < ' ' || entry->name[i] > '~')
            return false;
    return length > 0;
}

bool dzfs_entry_plausible(const struct entry *entry, uint32_t slot)
{
    /* Any two of the three, since an entry can be both hidden and otherwise at fault. */
    int signs = (entry->first == home_sector(slot)) + (entry->number == slot) + name_is_text(entry);
    bool zeros = entry->first == 0 && entry->number == 0;
    return entry->name[0] != '\0' && signs >= 2 && !zeros;
}

bool dzfs_entry_garbled(const struct entry *entry, uint32_t slot)
{
    if (entry->first == home_sector(slot))
        return false;
    /* A run of one byte, such as a rename's spaces, makes neighbouring fields equal. */
    bool filler = entry->first == entry->number && entry->first == entry->load;
    return filler || (entry->number != slot && !name_is_text(entry));
}

bool dzfs_entry_same_file(const struct entry *a, const struct entry *b)
{
    return memcmp(a->name, b->name, DZFS_NAME_MAX) == 0 && a->flags == b->flags &&
           dzfs_stamp_equal(a->created, b->created) && dzfs_stamp_equal(a->modified, b->modified) &&
           a->size == b->size && a->load == b->load;
}
