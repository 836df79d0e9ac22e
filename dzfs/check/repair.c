/*
 * Repairs, in an order in which none destroys what a later one needs. Each keeps the bytes that an
 * entry points to, and saves as a new file any unexplained data that it has to overwrite. A file
 * that dzOS could load before is loaded by the same name afterwards, with the same bytes.
 */
#include "dzfs/check/check.h"
#include "dzfs/check/fields.h"
#include "dzfs/check/misplaced.h"
#include "dzfs/check/rescue.h"
#include "dzfs/layout/bytes.h"
#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/barrier.h"
#include "dzfs/volume/change.h"
#include "dzfs/volume/data.h"
#include "dzfs/volume/space.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"
#include "dzfs/volume/undo.h"

/*
 * Copy each certain stray to the end of its file. The highest slot goes first, because the place
 * that a lower one is copied to may be where the higher one's stray landed.
 */
static int return_strays(dzfs_volume *volume)
{
    uint8_t sector[DZFS_SECTOR_SIZE];
    for (int slot = LAST_STRAY_SLOT; slot >= FIRST_STRAY_SLOT; slot -= STRAY_STEP) {
        if (!dzfs_stray_is_sure(volume, (uint32_t)slot))
            continue;
        uint32_t home = last_sector((uint32_t)slot);
        int error = dzfs_data_read(volume, home - STRAY_DISTANCE, sector, sizeof sector);
        if (error || (error = dzfs_write_data(volume, home, sector, sizeof sector)) ||
            (error = dzfs_barrier(volume)))
            return error;
        dzfs_stray_dismiss(volume, (uint32_t)slot);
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
    for (uint32_t slot = FIRST_STRAY_SLOT; slot <= LAST_STRAY_SLOT; slot += STRAY_STEP)
        dzfs_stray_dismiss(volume, slot);
    return dzfs_stray_clear_false_signs(volume);
}

static int clear_junk(dzfs_volume *volume)
{
    for (uint32_t slot = volume->end; slot < TABLE_SLOTS; slot++)
        if (is_stale(volume, slot))
            dzfs_table_clear(volume, slot);
    /* The junk must be gone before any later step lets dzOS read that far. */
    return dzfs_barrier(volume);
}

static int fill_holes(dzfs_volume *volume)
{
    uint32_t last = TABLE_SLOTS - 1;
    while (last > volume->end && !is_live(volume, last))
        last--;
    return last > volume->end ? dzfs_prepare_slot(volume, last) : 0;
}

/*
 * Make a file of the block whose entry was overwritten. The size is lost, so whole sectors are
 * kept.
 */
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
    /* Store the file's shorter size first, or a cut would leave the added zeros as part of it. */
    int error = dzfs_barrier(volume);
    return error ? error
                 : dzfs_write_length(volume, (volume->device->sectors + 1ULL) * DZFS_SECTOR_SIZE);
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
    bool whole = home_sector(slot) + entry.sectors <= volume->device->sectors;
    return kept && !whole ? complete_last_sector(volume) : 0;
}

/* Keep dzOS's next save out of a slot's block. */
static int protect_block(dzfs_volume *volume, uint32_t slot)
{
    if (volume->slots[slot].state != SLOT_EMPTY)
        return 0;
    int error = dzfs_prepare_slot(volume, slot);
    if (!error)
        dzfs_table_set_placeholder(volume, slot);
    return error;
}

/* A file that works is kept in one piece. Of any other, the part past its block becomes a file. */
static int mend_oversized(dzfs_volume *volume, uint32_t slot)
{
    struct entry entry = volume->slots[slot].entry;
    if (entry.size <= DZFS_FILE_MAX)
        return 0;
    if (dzfs_oversized_but_whole(volume, slot))
        return protect_block(volume, slot + 1);
    uint8_t tail[DZFS_FILE_MAX];
    size_t size = entry.size - DZFS_FILE_MAX;
    int error = dzfs_data_read(volume, entry.first + (uint32_t)BLOCK_SECTORS, tail, size);
    if (error || (error = dzfs_rescue(volume, slot, tail, size)))
        return error;
    entry.size = DZFS_FILE_MAX;
    entry.sectors = BLOCK_SECTORS;
    dzfs_table_set(volume, slot, &entry);
    return 0;
}

/* Move a file out of a slot that dzOS does not see, or that has no block in the image. */
static int move_down(dzfs_volume *volume, uint32_t slot)
{
    size_t size = volume->slots[slot].entry.size;
    bool has_no_block = !dzfs_block_fits(volume, slot, size);
    if ((slot < DZFS_VISIBLE_SLOTS && !has_no_block) || size > DZFS_FILE_MAX)
        return 0;
    /* A deleted file is not given up for a mere warning. */
    for (uint16_t to = 0; to < dzfs_slot_limit(volume) && to < DZFS_VISIBLE_SLOTS; to++)
        if (dzfs_slot_free(volume, to) && (has_no_block || volume->slots[to].state != SLOT_DELETED))
            return dzfs_move_files(volume, &(uint16_t){(uint16_t)slot}, &to, 1);
    return 0;
}

/* Apply a repair to each live file. One that needs a free slot is skipped if there is none. */
static int for_each_file(dzfs_volume *volume, int (*repair)(dzfs_volume *, uint32_t))
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++) {
        int error = is_live(volume, slot) ? repair(volume, slot) : 0;
        if (error && error != DZFS_E_FULL)
            return error;
    }
    return 0;
}

/* Whether sector 0 holds data that would be lost under a new superblock. */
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

/*
 * The partitions for a new superblock: 0 unless the disk is a Mark I card, which is known by its
 * size or by a valid first entry in a later partition.
 */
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
    return same ? 0 : dzfs_write_superblock(volume, sector);
}

static int repair_all(dzfs_volume *volume)
{
    int error = return_strays(volume);
    if (error || (error = dzfs_change_begin(volume)) || (error = clear_junk(volume)) ||
        (error = fill_holes(volume)) || (error = for_each_file(volume, rebuild_garbled)) ||
        (error = for_each_file(volume, dzfs_repair_name)) ||
        (error = for_each_file(volume, bring_in_range)) || (error = copy_suspects(volume)) ||
        (error = for_each_file(volume, mend_oversized)) ||
        (error = dzfs_repair_misplaced(volume)) ||
        (error = for_each_file(volume, dzfs_repair_fields)) ||
        (error = for_each_file(volume, move_down)))
        return error;
    dzfs_trim_table(volume);
    return volume->partition == 1 ? mend_superblock(volume) : 0;
}

/* One repair can free the slot that another needed, so go on until a round changes nothing. */
static int repair_fully(dzfs_volume *volume)
{
    uint32_t before;
    int error;
    do {
        before = volume->changes;
        error = dzfs_change_end(volume, repair_all(volume));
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
    *report = (struct dzfs_report){0};
    int error = dzfs_check_writable(volume);
    if (error || (error = dzfs_check(volume, report)) || report->count == 0)
        return error;
    dzfs_undo_clear(volume);

    /* A problem counts as repaired only if it can no longer be found. */
    struct dzfs_report left = {0};
    if (!(error = repair_fully(volume)))
        error = dzfs_check(volume, &left);
    for (size_t i = 0; i < report->count && !error; i++)
        report->problems[i].repaired = !find_problem(&left, &report->problems[i]);
    for (size_t i = 0; i < left.count && !error; i++)
        if (!find_problem(report, &left.problems[i]))
            error = dzfs_report_add(report, &left.problems[i], 1);
    dzfs_report_free(&left);
    return error;
}
