/*
 * Repairs, in an order in which none destroys what a later one needs. Each keeps the bytes that an
 * entry points to, and saves as a new file any unexplained data that it has to overwrite.
 */
#include "dzfs/check/check.h"
#include "dzfs/check/rescue.h"
#include "dzfs/layout/bytes.h"
#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"

#include <stdlib.h>

/* From the top down, since each file's own place may hold the next one's stray. */
static int return_strays(dzfs_volume *volume)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    for (int slot = LAST_STRAY_SLOT; slot >= FIRST_STRAY_SLOT; slot -= STRAY_STEP) {
        if (!dzfs_stray_is_sure(volume, (uint32_t)slot))
            continue;
        uint32_t home = last_sector((uint32_t)slot);
        int error = dzfs_data_read(volume, home - STRAY_DISTANCE, sector, sizeof sector);
        if (error || (error = dzfs_data_write(volume, home, sector, sizeof sector)) ||
            (error = dzfs_barrier(volume)))
            return error;
        volume->strays &= ~(1U << slot);
    }
    return 0;
}

/*
 * Where a stray sector is only suspected, the file may well be right as it is. So it stays, and a
 * copy gets the other ending. The lone sector can then be cleared, which ends the suspicion.
 */
static int copy_suspects(dzfs_volume *volume)
{
    bool copied = false;
    for (uint32_t slot = FIRST_STRAY_SLOT; slot <= LAST_STRAY_SLOT; slot += STRAY_STEP) {
        if (!has_stray(volume, slot) || !is_live(volume, slot))
            continue;
        uint8_t data[DZFS_FILE_MAX];
        struct entry entry = volume->slots[slot].entry;
        int error = dzfs_data_read(volume, entry.first, data, entry.size);
        if (error || (error = dzfs_stray_read(volume, slot, data, entry.size)) ||
            (error = dzfs_rescue_as(volume, slot, entry, data)))
            return error == DZFS_E_FULL ? 0 : error;
        copied = true;
    }
    if (!copied)
        return 0;
    volume->strays = 0;
    return dzfs_stray_disarm(volume);
}

static int clear_junk(dzfs_volume *volume)
{
    for (uint32_t slot = volume->end; slot < TABLE_SLOTS; slot++)
        if (is_stale(volume, slot))
            dzfs_table_clear(volume, slot);
    return dzfs_barrier(volume);
}

static int fill_holes(dzfs_volume *volume)
{
    uint32_t last = TABLE_SLOTS - 1;
    while (last > volume->end && !is_live(volume, last))
        last--;
    return last > volume->end ? dzfs_claim(volume, last) : 0;
}

/* Only the block survives, and perhaps the name. Its size is lost, so whole sectors are kept. */
static int rebuild_garbled(dzfs_volume *volume, uint32_t slot)
{
    if (!volume->slots[slot].garbled)
        return 0;
    uint8_t data[DZFS_FILE_MAX];
    size_t size;
    int error = dzfs_read_block(volume, slot, data, &size);
    if (error)
        return error;
    struct entry entry = dzfs_entry_placeholder(slot);
    bool named = !volume->slots[slot].escaped;
    if ((size > 0 || named) && dzfs_block_fits(volume, slot, size) &&
        !dzfs_block_taken(volume, slot)) {
        entry = dzfs_rescued_entry(volume, size);
        if (named)
            dzfs_name_uniquely(volume, slot, volume->slots[slot].text, &entry);
        else
            dzfs_name_rescued(volume, slot, slot, &entry);
        dzfs_entry_place(&entry, slot);
    }
    dzfs_table_set(volume, slot, &entry);
    volume->released = true;
    return 0;
}

/*
 * A program that appends a file to a short image leaves it ending in mid-sector. Those odd bytes
 * come within reach once the sector is filled up.
 */
static uint64_t recoverable_bytes(const dzfs_volume *volume)
{
    const struct dzfs_device *device = volume->device;
    return dzfs_device_bytes(device) - (device->ops->resize ? 0 : device->odd_bytes);
}

static int complete_last_sector(dzfs_volume *volume)
{
    /* The file has its final size first, so that the filling is never taken for its data. */
    int error = dzfs_barrier(volume);
    if (error)
        return error;
    volume->unsynced = true;
    return dzfs_device_resize(volume->device, (volume->device->sectors + 1ULL) * DZFS_SECTOR_SIZE);
}

/* Point the entry at its own block, and keep as much as the image has of that. */
static int bring_in_range(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    if (dzfs_data_in_range(volume, &entry))
        return 0;
    uint64_t start = (uint64_t)home_sector(slot) * DZFS_SECTOR_SIZE;
    uint64_t end = recoverable_bytes(volume);
    bool kept = slot < DZFS_MAX_FILES && start < end;
    if (kept) {
        if (entry.size > end - start)
            entry.size = (uint16_t)(end - start);
        dzfs_entry_place(&entry, slot);
    } else {
        entry.name[0] = DELETED_MARK;
    }
    dzfs_table_set(volume, slot, &entry);
    volume->released = true;
    bool whole = home_sector(slot) + entry.sectors <= volume->device->sectors;
    return kept && !whole ? complete_last_sector(volume) : 0;
}

static int split_oversized(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    if (entry.size <= DZFS_FILE_MAX)
        return 0;
    uint8_t tail[DZFS_FILE_MAX];
    size_t size = entry.size - DZFS_FILE_MAX;
    int error = dzfs_data_read(volume, entry.first + (uint32_t)BLOCK_SECTORS, tail, size);
    if (error || (error = dzfs_rescue(volume, slot, tail, size)))
        return error;
    entry.size = DZFS_FILE_MAX;
    entry.sectors = BLOCK_SECTORS;
    dzfs_table_set(volume, slot, &entry);
    volume->released = true;
    return 0;
}

static void mend_name(const dzfs_volume *volume, uint32_t slot, struct entry *entry)
{
    char name[DZFS_NAME_MAX + 1] = "";
    size_t length = dzfs_name_length(entry->name, DZFS_NAME_MAX);
    bool typeable = true;
    for (size_t i = 0; i < length; i++) {
        bool keep = dzfs_name_typeable(entry->name[i]);
        typeable = typeable && keep;
        name[i] = (char)(keep && entry->name[i] != '/' ? entry->name[i] : '_');
    }
    if (length == 0)
        dzfs_name_rescued(volume, slot, slot, entry);
    else if (!typeable || dzfs_table_earlier(volume, slot) != NO_SLOT)
        dzfs_name_uniquely(volume, slot, name, entry);
    else if (length < DZFS_NAME_MAX && entry->name[length] == '\0')
        memset(entry->name + length, ' ', DZFS_NAME_MAX - length);
}

static void mend_dates(const dzfs_volume *volume, struct entry *entry)
{
    struct dzfs_time created = dzfs_stamp_decode(entry->created);
    struct dzfs_time modified = dzfs_stamp_decode(entry->modified);
    if (!created.year || !modified.year) {
        struct dzfs_time first = dzfs_stamp_decode(dzfs_stamp_swapped(entry->created));
        struct dzfs_time second = dzfs_stamp_decode(dzfs_stamp_swapped(entry->modified));
        if (first.year && second.year) {
            created = first;
            modified = second;
        }
    }
    if (!modified.year)
        modified = created.year ? created : dzfs_latest_time(volume);
    entry->created = dzfs_stamp_encode(created.year ? created : modified);
    entry->modified = dzfs_stamp_encode(modified);
}

static int mend_fields(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    mend_name(volume, slot, &entry);
    mend_dates(volume, &entry);
    entry.sectors = sector_count_for(entry.size);
    entry.number = (uint16_t)slot;
    if (entry.load == 0)
        entry.load = DZFS_FREE_RAM;
    const struct entry *old = &volume->slots[slot].entry;
    if (!dzfs_entry_same_file(&entry, old) || entry.sectors != old->sectors || old->number != slot)
        dzfs_table_set(volume, slot, &entry);
    return 0;
}

/* Move a file out of a slot that dzOS does not see, or that has no block in the image. */
static int move_down(dzfs_volume *volume, uint32_t slot)
{
    size_t size = volume->slots[slot].entry.size;
    bool homeless = !dzfs_block_fits(volume, slot, size);
    if ((slot < DZFS_VISIBLE_SLOTS && !homeless) || size > DZFS_FILE_MAX)
        return 0;
    /* A deleted file is not given up for a mere warning. */
    for (uint16_t to = 0; to < dzfs_slot_limit(volume) && to < DZFS_VISIBLE_SLOTS; to++)
        if (dzfs_slot_free(volume, to) && (homeless || volume->slots[to].state != SLOT_DELETED))
            return dzfs_move_files(volume, &(uint16_t){(uint16_t)slot}, &to, 1);
    return 0;
}

/* Where a repair needs a free slot and there is none, its problem is left. */
static int for_each_file(dzfs_volume *volume, int (*repair)(dzfs_volume *, uint32_t))
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        int error = is_live(volume, slot) ? repair(volume, slot) : 0;
        if (error && error != DZFS_E_FULL)
            return error;
    }
    return dzfs_barrier(volume);
}

/* Whether sector 0 holds something that no file has. */
static int holds_orphan(const dzfs_volume *volume, bool *orphan)
{
    uint8_t returned[DZFS_SECTOR_SIZE];
    *orphan = !is_blank(volume->superblock, DZFS_SECTOR_SIZE);
    if (!*orphan || last_sector(FIRST_STRAY_SLOT) >= volume->device->sectors)
        return 0;
    int error = dzfs_data_read(volume, last_sector(FIRST_STRAY_SLOT), returned, sizeof returned);
    *orphan = !error && memcmp(returned, volume->superblock, sizeof returned) != 0;
    return error;
}

/* A Mark I card shows in its size, or in a later partition's first entry. 0 for any other disk. */
static int count_partitions(struct dzfs_device *image, unsigned *partitions)
{
    *partitions = dzfs_device_bytes(image) == DZFS_CARD_SIZE ? DZFS_MAX_PARTITIONS : 0;
    for (unsigned number = DZFS_MAX_PARTITIONS; number > 1 && !*partitions; number--) {
        uint32_t start = (number - 1) * DZFS_PARTITION_SECTORS;
        if (start + DATA_START > image->sectors)
            continue;
        uint8_t sector[DZFS_SECTOR_SIZE];
        struct entry entry;
        int error = dzfs_device_read(image, start + TABLE_START, 1, sector);
        if (error)
            return error;
        dzfs_entry_decode(sector, &entry);
        if (entry.first == home_sector(0) && dzfs_entry_plausible(&entry, 0))
            *partitions = number;
    }
    return 0;
}

static int mend_superblock(dzfs_volume *volume)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    memcpy(sector, volume->superblock, sizeof sector);
    if (!dzfs_is_superblock(sector) && !dzfs_superblock_has_constants(sector)) {
        bool orphan;
        int error = holds_orphan(volume, &orphan);
        if (error || (orphan && (error = dzfs_rescue(volume, 0, sector, sizeof sector))))
            return error == DZFS_E_FULL ? 0 : error;
        struct dzfs_format format = {.label = "RESCUED", .created = dzfs_latest_time(volume)};
        if ((error = count_partitions(volume->image, &format.partitions)))
            return error;
        dzfs_superblock_make(sector, &format);
    }
    struct dzfs_info info;
    dzfs_superblock_set_constants(sector);
    dzfs_superblock_describe(sector, &info);
    if (!info.created.year)
        dzfs_superblock_set_created(sector, dzfs_latest_time(volume));
    bool same = memcmp(sector, volume->superblock, sizeof sector) == 0;
    return same ? 0 : dzfs_superblock_write(volume, sector);
}

static int repair_all(dzfs_volume *volume)
{
    int error = return_strays(volume);
    if (error || (error = dzfs_begin(volume)) || (error = clear_junk(volume)) ||
        (error = fill_holes(volume)) || (error = for_each_file(volume, rebuild_garbled)) ||
        (error = for_each_file(volume, bring_in_range)) || (error = copy_suspects(volume)) ||
        (error = for_each_file(volume, split_oversized)) || (error = dzfs_rehome(volume)) ||
        (error = for_each_file(volume, mend_fields)) ||
        (error = for_each_file(volume, move_down)) || (error = dzfs_trim(volume)))
        return error;
    return mend_superblock(volume);
}

/* One repair can free the slot that another needed, so go on until a round changes nothing. */
static int repair_fully(dzfs_volume *volume)
{
    uint32_t before;
    int error;
    do {
        before = volume->changes;
        error = dzfs_finish(volume, repair_all(volume));
    } while (!error && volume->changes != before);
    return error;
}

static struct dzfs_problem *find_problem(const struct dzfs_report *report,
                                         const struct dzfs_problem *wanted)
{
    for (size_t i = 0; i < report->count; i++)
        if (report->problems[i].slot == wanted->slot &&
            strcmp(report->problems[i].code, wanted->code) == 0)
            return &report->problems[i];
    return NULL;
}

int dzfs_repair(dzfs_volume *volume, struct dzfs_report *report)
{
    int error = dzfs_check_writable(volume);
    if (error || (error = dzfs_check(volume, report)) || report->count == 0)
        return error;

    /* A problem counts as repaired only if it can no longer be found. */
    struct dzfs_report left = {0};
    if (!(error = repair_fully(volume)))
        error = dzfs_check(volume, &left);
    for (size_t i = 0; i < report->count && !error; i++)
        report->problems[i].repaired = !find_problem(&left, &report->problems[i]);
    for (size_t i = 0; i < left.count && !error; i++)
        if (!find_problem(report, &left.problems[i]))
            error = dzfs_report_add(report, &left.problems[i], 1);
    free(left.problems);
    return error;
}
