#include "dzfs/check/check.h"

#include "dzfs/layout/name.h"
#include "dzfs/layout/superblock.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/table.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MEMORY_SIZE 0x10000U

enum severity {
    WARNING,  /* dzOS loads the file */
    UNUSABLE, /* the file will not work; only a warning, as it is stored just as was asked */
    ERROR,
};

/* Describe a problem. Always true, so that a test can end with `condition && found(...)`. */
__attribute__((format(printf, 4, 5))) static bool found(struct dzfs_problem *problem,
                                                        enum severity severity, const char *code,
                                                        const char *format, ...)
{
    problem->code = code;
    problem->error = severity == ERROR;
    problem->unusable = severity != WARNING;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
    return true;
}

static bool counts_as_zero(uint16_t load)
{
    return (uint8_t)(load + (load >> 8)) == 0;
}

bool dzfs_load_wraps(uint16_t load, uint32_t sectors)
{
    return (counts_as_zero(load) ? DZFS_FREE_RAM : load) + sectors * DZFS_SECTOR_SIZE > MEMORY_SIZE;
}

bool dzfs_diagnose_load(uint16_t load, size_t size, struct dzfs_problem *problem)
{
    if (load == 0)
        return found(problem, WARNING, "load-zero",
                     "the load address is 0: dzOS loads it at the start of free RAM, but releases "
                     "up to 2022.11.23 load it at 0 and crash");
    if (counts_as_zero(load))
        return found(
            problem, UNUSABLE, "load-ignored",
            "the bytes of load address %04X add up to 0: dzOS takes it for no address, and "
            "loads the file at the start of free RAM; 'dzfs attr --load' sets another",
            load);
    if (load < DZFS_FREE_RAM)
        return found(problem, UNUSABLE, "load-low",
                     "load address %04X is below %04X: dzOS would load it over itself or its "
                     "variables; 'dzfs attr --load' sets another",
                     load, DZFS_FREE_RAM);
    return dzfs_load_wraps(load, sector_count_for(size)) &&
           found(problem, UNUSABLE, "load-wraps",
                 "from load address %04X its whole sectors pass FFFF: dzOS would wrap round and "
                 "overwrite itself; 'dzfs attr --load' sets a lower one",
                 load);
}

bool dzfs_diagnose_end(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem)
{
    return has_stray(volume, slot) && !dzfs_stray_is_sure(volume, slot) &&
           found(problem, WARNING, "stray-sector",
                 "dzOS may have saved its last sector in sector %u by mistake, and would then load "
                 "the wrong bytes for it; 'dzfs fsck -y' keeps a copy with that ending as a "
                 "rescued file",
                 last_sector(slot) - STRAY_DISTANCE);
}

/* Each test of a live entry finds at most one problem. */
struct subject {
    const dzfs_volume *volume;
    uint32_t slot;
    const struct entry *entry;
};

static bool test_reach(const struct subject *file, struct dzfs_problem *problem)
{
    if (file->slot > file->volume->end)
        return found(problem, ERROR, "behind-hole",
                     "it lies behind a hole in the table: dzOS stops at empty slot %u, and never "
                     "finds it; 'dzfs fsck -y' fills the hole",
                     file->volume->end);
    return file->slot >= DZFS_VISIBLE_SLOTS &&
           found(problem, UNUSABLE, "invisible-slot",
                 "it lies past slot 1007: dzOS does not read that far, and never finds it; 'dzfs "
                 "compact' moves it down once there is room");
}

static bool test_name(const struct subject *file, struct dzfs_problem *problem)
{
    const uint8_t *name = file->entry->name;
    size_t length = dzfs_name_length(name, DZFS_NAME_MAX), word = dzfs_name_word_length(name);
    if (length == 0)
        return found(problem, ERROR, "blank-name",
                     "the name is blank: dzOS cannot be asked for it");
    if (word == 0)
        return found(problem, ERROR, "bad-name",
                     "the name starts with a space: dzOS cannot be asked for it");
    for (size_t i = 0; i < word; i++)
        if (!dzfs_name_typeable(name[i]))
            return found(
                problem, ERROR, "bad-name",
                "the name has a comma or an unprintable byte: it cannot be typed at dzOS's prompt");
    if (dzfs_name_nul_padded(name))
        return found(problem, ERROR, "nul-padded",
                     "the name is padded with NULs instead of spaces: dzOS never finds it");
    if (word < length)
        return found(problem, WARNING, "bad-name",
                     "the name goes on after a space: dzOS ignores the rest, and knows the file as "
                     "%.*s; 'dzfs fsck -y' blanks the rest",
                     (int)word, (const char *)name);
    return file->volume->slots[file->slot].escaped &&
           found(problem, WARNING, "escaped-name",
                 "the name has a slash, or is . or ..: dzOS reads it, but on the host it has to be "
                 "escaped");
}

static bool test_duplicate(const struct subject *file, struct dzfs_problem *problem)
{
    uint32_t other = dzfs_table_hidden_by(file->volume, file->slot);
    return other != NO_SLOT &&
           found(problem, ERROR, "duplicate-name",
                 "it has the same name as slot %u: dzOS only ever finds that one", other);
}

bool dzfs_oversized_but_whole(const dzfs_volume *volume, uint32_t slot)
{
    const struct entry *entry = &volume->slots[slot].entry;
    return entry->size > DZFS_FILE_MAX && is_home(volume, slot) && !is_live(volume, slot + 1) &&
           dzfs_data_in_range(volume, entry) && entry->sectors >= sectors_for(entry->size) &&
           !dzfs_load_wraps(entry->load, sectors_for(entry->size)) &&
           dzfs_table_overlap(volume, slot) == NO_SLOT;
}

static bool test_size(const struct subject *file, struct dzfs_problem *problem)
{
    if (dzfs_oversized_but_whole(file->volume, file->slot) &&
        file->volume->slots[file->slot + 1].state != SLOT_EMPTY)
        return found(problem, WARNING, "too-large",
                     "its %u bytes run on into the next slot's block: dzOS loads them all, but the "
                     "file cannot be moved",
                     file->entry->size);
    return file->entry->size > DZFS_FILE_MAX &&
           found(problem, ERROR, "too-large",
                 "its %u bytes run past its block: dzOS reads the rest from the next slot's block, "
                 "and saves other files there",
                 file->entry->size);
}

static bool test_count(const struct subject *file, struct dzfs_problem *problem)
{
    unsigned has = file->entry->sectors, needs = sector_count_for(file->entry->size);
    if (has == 0)
        return found(problem, ERROR, "zero-sectors",
                     "the sector count is 0: dzOS would load 256 sectors and crash");
    if (has < needs)
        return found(
            problem, ERROR, "short-count",
            "the sector count is %u, but %u bytes need %u: dzOS would load only part of it", has,
            file->entry->size, needs);
    if (dzfs_load_wraps(file->entry->load, has) && !dzfs_load_wraps(file->entry->load, needs))
        return found(
            problem, ERROR, "long-count",
            "the sector count is %u instead of %u: dzOS would load past FFFF and overwrite "
            "itself",
            has, needs);
    return has > needs && found(problem, WARNING, "long-count",
                                "the sector count is %u instead of %u: dzOS loads the file, and "
                                "overwrites the memory after it",
                                has, needs);
}

static bool test_place(const struct subject *file, struct dzfs_problem *problem)
{
    const struct entry *entry = file->entry;
    if (!dzfs_data_in_range(file->volume, entry))
        return found(
            problem, ERROR, "out-of-range",
            "its data, from sector %u, is not all inside the image's data area: dzOS would "
            "load the wrong bytes",
            entry->first);
    if (dzfs_stray_is_sure(file->volume, file->slot))
        return found(problem, ERROR, "stray-sector",
                     "dzOS saved its last sector in sector %u by mistake, and would load the wrong "
                     "bytes for it",
                     last_sector(file->slot) - STRAY_DISTANCE);
    if (dzfs_diagnose_end(file->volume, file->slot, problem))
        return true;
    if (is_home(file->volume, file->slot))
        return entry->first + sectors_for(entry->size) > ADDRESSABLE_SECTORS &&
               found(
                   problem, UNUSABLE, "unaddressable",
                   "its last sector is number 65536: dzOS's 16-bit sector numbers cannot reach it");
    if (file->volume->slots[file->slot].parked)
        return found(problem, WARNING, "interrupted",
                     "a change was cut short, and left its data in a spare block: dzOS reads it "
                     "correctly");
    uint32_t other = dzfs_table_overlap(file->volume, file->slot);
    if (other != NO_SLOT)
        return found(problem, ERROR, "overlap",
                     "its data overlaps that of slot %u: dzOS would load the same sectors for both",
                     other);
    return found(problem, WARNING, "misplaced",
                 "its data starts at sector %u, not %u: dzOS reads it, but may save another file "
                 "over it",
                 entry->first, home_sector(file->slot));
}

static bool test_number(const struct subject *file, struct dzfs_problem *problem)
{
    return file->entry->number != file->slot &&
           found(problem, WARNING, "entry-number",
                 "its entry number is %u: dzOS reads it, but would delete, rename or change that "
                 "slot instead",
                 file->entry->number);
}

static bool test_load(const struct subject *file, struct dzfs_problem *problem)
{
    return dzfs_diagnose_load(file->entry->load, file->entry->size, problem);
}

static bool test_dates(const struct subject *file, struct dzfs_problem *problem)
{
    return !(dzfs_stamp_valid(file->entry->created) && dzfs_stamp_valid(file->entry->modified)) &&
           found(problem, WARNING, "bad-date",
                 "it has an impossible date or time: dzOS loads the file, but lists nonsense");
}

/* In the order in which dzOS would run into them. */
static bool (*const tests[])(const struct subject *, struct dzfs_problem *) = {
    test_reach, test_name, test_duplicate, test_count, test_place,
    test_size,  test_load, test_number,    test_dates,
};

#define MOST_PROBLEMS (sizeof tests / sizeof tests[0])

static size_t examine_slot(const dzfs_volume *volume, uint32_t index,
                           struct dzfs_problem problems[MOST_PROBLEMS])
{
    const struct slot *slot = &volume->slots[index];
    const struct subject file = {volume, index, &slot->entry};
    size_t count = 0;
    if (slot->state == SLOT_SECOND_COPY)
        count = found(problems, WARNING, "interrupted",
                      "a move was cut short, and left this second copy: dzOS lists both, and reads "
                      "the first correctly");
    else if (slot->state == SLOT_LIVE && slot->garbled)
        count = found(problems, ERROR, "overwritten-entry",
                      "the entry has been overwritten, as by dzOS's rename to 14 characters: dzOS "
                      "lists nonsense, and would load the wrong bytes");
    else if (slot->state == SLOT_LIVE)
        for (size_t i = 0; i < MOST_PROBLEMS; i++)
            count += tests[i](&file, &problems[count]);

    for (size_t i = 0; i < count; i++) {
        problems[i].slot = (int)index;
        problems[i].repaired = false;
        memset(problems[i].reserved, 0, sizeof problems[i].reserved);
        if (slot->state == SLOT_SECOND_COPY)
            memcpy(problems[i].name, slot->text, DZFS_TEXT_SIZE);
        else
            dzfs_table_name(volume, index, problems[i].name);
    }
    return count;
}

bool dzfs_diagnose(const dzfs_volume *volume, uint32_t slot, struct dzfs_problem *problem)
{
    struct dzfs_problem problems[MOST_PROBLEMS];
    size_t count = slot < TABLE_SLOTS ? examine_slot(volume, slot, problems) : 0;
    if (count == 0)
        return false;
    size_t worst = 0;
    for (size_t i = 1; i < count; i++)
        if (problems[i].error + problems[i].unusable >
            problems[worst].error + problems[worst].unusable)
            worst = i;
    *problem = problems[worst];
    return true;
}

static bool test_superblock(const dzfs_volume *volume, struct dzfs_problem *problem)
{
    struct dzfs_info info;
    if (!dzfs_is_superblock(volume->superblock))
        return found(problem, ERROR, "no-superblock",
                     "the superblock has been overwritten: dzOS takes the disk for unformatted");
    dzfs_superblock_describe(volume->superblock, &info);
    return !(dzfs_superblock_has_constants(volume->superblock) && info.created.year) &&
           found(
               problem, WARNING, "superblock-fields",
               "the superblock has a wrong identifier, geometry or date: dzOS only displays them");
}

/* dzOS's save does not clear the entry after the one it fills. */
static bool test_junk(const dzfs_volume *volume, struct dzfs_problem *problem)
{
    for (uint32_t slot = volume->end; slot < TABLE_SLOTS; slot++)
        if (is_stale(volume, slot))
            return found(problem, WARNING, "stale-table",
                         "the table holds old bytes from slot %u on: dzOS ignores them now, but "
                         "would list them as files once its saves reach that slot",
                         slot);
    return false;
}

int dzfs_report_add(struct dzfs_report *report, const struct dzfs_problem *problems, size_t count)
{
    if (count == 0)
        return 0;
    struct dzfs_problem *grown =
        reallocarray(report->problems, report->count + count, sizeof *grown);
    if (!grown)
        return -ENOMEM;
    memcpy(grown + report->count, problems, count * sizeof *grown);
    report->problems = grown;
    report->count += count;
    return 0;
}

void dzfs_report_free(struct dzfs_report *report)
{
    free(report->problems);
    *report = (struct dzfs_report){0};
}

int dzfs_check_slot(const dzfs_volume *volume, uint32_t slot, struct dzfs_report *report)
{
    struct dzfs_problem problems[MOST_PROBLEMS];
    return dzfs_report_add(report, problems, examine_slot(volume, slot, problems));
}

int dzfs_check(dzfs_volume *volume, struct dzfs_report *report)
{
    *report = (struct dzfs_report){0};
    if (volume->failure)
        return volume->failure;
    struct dzfs_problem problems[] = {{.slot = DZFS_NO_SLOT}, {.slot = DZFS_NO_SLOT}};
    size_t count = volume->partition == 1 && test_superblock(volume, problems);
    count += test_junk(volume, &problems[count]);
    int error = dzfs_report_add(report, problems, count);
    for (uint32_t slot = 0; slot < TABLE_SLOTS && !error; slot++)
        error = dzfs_check_slot(volume, slot, report);
    return error;
}

bool dzfs_looks_damaged(const dzfs_volume *volume)
{
    for (uint32_t slot = 0; slot < TABLE_SLOTS; slot++)
        if (is_live(volume, slot) && (slot > volume->end || volume->slots[slot].garbled ||
                                      !dzfs_data_in_range(volume, &volume->slots[slot].entry)))
            return true;
    return !dzfs_is_superblock(volume->superblock);
}
