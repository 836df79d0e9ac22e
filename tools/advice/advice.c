#include "tools/advice/advice.h"

#include "dzfs/check/check.h"
#include "dzfs/layout/bytes.h"
#include "emu/chips/asmdc.h"
#include "tools/formats/basic.h"
#include "tools/formats/ihex.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    HEAD_SIZE = 2 * DZFS_SECTOR_SIZE, /* enough of a file to tell what it is */
    OPCODE_JP = 0xC3,
    HEADER_SIZE = 5,
    MARK2_FREE_RAM = 0x441B,   /* the lowest of any machine */
    USUAL_CODE_LIMIT = 0x4500, /* linkers are told to start the code below this */
    FLOPPY_SECTORS = 2880,
    WRITABLE_SLOTS = 16 /* real dzOS writes only the table's first sector */
};

struct subject {
    dzfs_volume *volume;
    const struct dzfs_stat *file;
    uint8_t head[HEAD_SIZE];
    size_t head_size;
};

/* Describes a problem. Always true, so that a rule can end with `condition && found(...)`. */
__attribute__((format(printf, 3, 4))) static bool found(struct dzfs_problem *problem,
                                                        const char *code, const char *format, ...)
{
    problem->code = code;
    va_list values;
    va_start(values, format);
    (void)vsnprintf(problem->message, sizeof problem->message, format, values);
    va_end(values);
    return true;
}

static struct dzfs_problem problem_of(const struct dzfs_stat *file)
{
    struct dzfs_problem problem = {.unusable = true, .slot = (int)file->slot};
    memcpy(problem.name, file->name, sizeof problem.name);
    return problem;
}

static bool read_head(struct subject *subject, dzfs_volume *volume, const struct dzfs_stat *file)
{
    subject->volume = volume;
    subject->file = file;
    subject->head_size = file->size < HEAD_SIZE ? file->size : HEAD_SIZE;
    return dzfs_read(volume, file->slot, subject->head, subject->head_size) == 0;
}

static bool is_marked_as_program(const struct dzfs_stat *file)
{
    return file->meta.type == DZFS_TYPE_EXE || file->meta.attributes & DZFS_ATTR_EXECUTABLE;
}

/* dzOS saves every file as plain data, so a header that fits the load address counts too. */
static bool is_program(const struct subject *subject)
{
    uint16_t load;
    return is_marked_as_program(subject->file) ||
           (dzfs_program_header(subject->head, subject->file->size, &load) &&
            load == subject->file->meta.load);
}

bool advice_is_program(dzfs_volume *volume, const struct dzfs_stat *file)
{
    struct subject subject;
    return read_head(&subject, volume, file) && is_program(&subject);
}

bool advice_is_shell_command(const char *name)
{
    static const char *const commands[] = {
        "autopoke", "cat",      "chgattr",  "clrram", "clsvdp",    "crc16",     "date",
        "delete",   "diskinfo", "disklist", "dsk",    "erasedisk", "formatdsk", "halt",
        "load",     "peek",     "poke",     "rename", "run",       "save",      "screen",
        "setdate",  "settime",  "time",     "vpoke"};
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++)
        if (strcmp(name, commands[i]) == 0)
            return true;
    return false;
}

/* ---- The rules for one file. Each finds at most one problem. ---- */

static bool rule_command_name(const struct subject *subject, struct dzfs_problem *problem)
{
    char name[DZFS_NAME_MAX + 1] = "";
    memcpy(name, subject->file->stored_name, DZFS_NAME_MAX);
    name[strcspn(name, " ")] = '\0';
    return advice_is_shell_command(name) && is_program(subject) &&
           found(problem, "command-name",
                 "the shell has a command of this name: typing it on a Mark III runs the command, "
                 "not the program; 'dzfs mv' gives it another name");
}

static bool rule_long_name(const struct subject *subject, struct dzfs_problem *problem)
{
    return dzfs_is_mark1_card(subject->volume) &&
           !memchr(subject->file->stored_name, ' ', DZFS_NAME_MAX) &&
           subject->file->stored_name[DZFS_NAME_MAX - 1] != '\0' &&
           found(problem, "long-name",
                 "its name has all 14 characters: a Mark I lists it, but never finds it; 'dzfs mv' "
                 "gives it a shorter one");
}

static bool rule_wrong_load(const struct subject *subject, struct dzfs_problem *problem)
{
    const struct dzfs_stat *file = subject->file;
    uint16_t wanted, load = file->meta.load;
    if (!is_marked_as_program(file))
        return false;
    if (dzfs_program_header(subject->head, file->size, &wanted)) {
        bool suits =
            wanted == load || (load == 0 && (wanted == DZFS_FREE_RAM || wanted == MARK2_FREE_RAM));
        return !suits &&
               found(problem, "wrong-load",
                     "its header says that it runs at %04X, but its load address is %04X: it would "
                     "jump to the wrong place and crash; 'dzfs attr --load %04X' corrects that",
                     wanted, load, wanted);
    }
    /* With no header to go by, a first jump into free memory outside the file is as telling. */
    if (file->size < 3 || subject->head[0] != OPCODE_JP || load == 0)
        return false;
    uint16_t target = get16(subject->head + 1);
    return target >= DZFS_FREE_RAM && (target < load || target >= load + file->size) &&
           found(problem, "wrong-load",
                 "it starts with a jump to %04X, which is outside it when it is loaded at %04X: it "
                 "would crash; 'dzfs attr --load' sets the address that it was built for",
                 target, load);
}

static bool rule_intel_hex(const struct subject *subject, struct dzfs_problem *problem)
{
    return ihex_detect(subject->head, subject->head_size) &&
           found(problem, "intel-hex",
                 "it is Intel HEX, which is text: dzOS would run the characters as code, and crash "
                 "or hang; 'dzfs put --convert' stores the program that it describes");
}

static bool rule_padded_program(const struct subject *subject, struct dzfs_problem *problem)
{
    uint8_t data[DZFS_READ_MAX], filler = subject->head_size ? subject->head[0] : 1;
    size_t size = subject->file->size, start = 0;
    if (size <= MARK2_FREE_RAM || (filler != 0x00 && filler != 0xFF) ||
        !filled_with(subject->head, subject->head_size, filler) ||
        dzfs_read(subject->volume, subject->file->slot, data, size) != 0)
        return false;
    while (start < size && data[start] == filler)
        start++;
    /* Data can start with a long blank stretch too, so it must end just where code would begin. */
    uint16_t load;
    bool has_header = dzfs_program_header(data + start, size - start, &load) && load == start;
    char cut[80] = "'dzfs put --convert' cuts it off";
    if (!has_header)
        (void)snprintf(cut, sizeof cut, "'tail -c +%zu' cuts it off before 'dzfs put'", start + 1);
    return start >= MARK2_FREE_RAM && start < size && (has_header || start < USUAL_CODE_LIMIT) &&
           found(problem, "padded-program",
                 "it is padded from address 0 up to a program at %04zX, as by makebin: dzOS would "
                 "run the padding, and crash or hang; %s",
                 start, cut);
}

static bool is_text(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (!isprint(bytes[i]) && !isspace(bytes[i]))
            return false;
    return size > 0;
}

static bool rule_basic_listing(const struct subject *subject, struct dzfs_problem *problem)
{
    return subject->file->meta.type == DZFS_TYPE_BAS &&
           (is_text(subject->head, subject->head_size) ||
            basic_is_listing(subject->head, subject->head_size)) &&
           found(problem, "basic-listing",
                 "it has type BAS, but is a listing in text: BASIC's LOAD would say Ok, and then "
                 "crash; 'dzfs put --convert' stores it as BASIC's SAVE does");
}

static bool (*const rules[])(const struct subject *, struct dzfs_problem *) = {
    rule_command_name, rule_long_name,      rule_wrong_load,
    rule_intel_hex,    rule_padded_program, rule_basic_listing,
};

static int check_file(dzfs_volume *volume, const struct dzfs_stat *file, struct dzfs_report *report)
{
    struct subject subject;
    int error = 0;
    if (!read_head(&subject, volume, file))
        return 0;
    for (size_t i = 0; i < sizeof rules / sizeof rules[0] && !error; i++) {
        struct dzfs_problem problem = problem_of(file);
        if (rules[i](&subject, &problem))
            error = dzfs_report_add(report, &problem, 1);
    }
    return error;
}

int advice_check_for_early_models(dzfs_volume *volume, struct dzfs_report *report)
{
    struct dzfs_stat file;
    int error = 0;
    for (uint32_t cursor = 0; !error && dzfs_next(volume, &cursor, &file);) {
        struct dzfs_problem problem = problem_of(&file);
        if (!file.deleted && isdigit(file.stored_name[0]) && advice_is_program(volume, &file) &&
            found(&problem, "number-name",
                  "its name starts with a digit: a Mark I or II takes that for an address, and "
                  "'run' jumps there; 'dzfs mv' gives it another name"))
            error = dzfs_report_add(report, &problem, 1);
    }
    return error;
}

/* ---- The rules for a disk ---- */

/* A place on a disk from which the disk controller's firmware goes wrong. */
struct limit {
    uint32_t sector;
    const char *code, *consequence;
};

/* NULL for a Mark I's card, which has no such controller. */
static const struct limit *limit_of(const dzfs_volume *volume)
{
    static const struct limit image = {
        32768, "far-sector",
        "the firmware of the ASMDC disk controller cannot seek that far, and would use the wrong "
        "place; keep a disk to 510 files, and pack them with 'dzfs compact'"};
    static const struct limit floppy = {
        ASMDC_FLOPPY_SAFE_SECTORS, "floppy-sector",
        "on a floppy, the firmware of the ASMDC disk controller would put those sectors on top of "
        "earlier ones; keep a floppy to 26 files, and pack them with 'dzfs compact'"};
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    if (dzfs_is_mark1_card(volume))
        return NULL;
    return info.size == (uint64_t)FLOPPY_SECTORS * DZFS_SECTOR_SIZE ? &floppy : &image;
}

/* Half of a full disk may lie past the limit, so the first such file stands for them all. */
static int report_far_files(const struct limit *limit, struct dzfs_problem *first, unsigned count,
                            struct dzfs_report *report)
{
    char others[48] = "";
    if (count > 1)
        (void)snprintf(others, sizeof others, " (and %u later file%s too)", count - 1,
                       count > 2 ? "s" : "");
    found(first, limit->code, "it has data at sector %u or above%s: %s", limit->sector, others,
          limit->consequence);
    return dzfs_report_add(report, first, 1);
}

int advice_check(dzfs_volume *volume, const bool *chosen, struct dzfs_report *report)
{
    const struct limit *limit = limit_of(volume);
    struct dzfs_stat file;
    struct dzfs_problem first_far;
    unsigned far_count = 0;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);) {
        if (file.deleted || (chosen && !chosen[file.slot]))
            continue;
        int error = check_file(volume, &file, report);
        if (error)
            return error;
        if (limit && dzfs_data_end(volume, file.slot) > limit->sector && far_count++ == 0)
            first_far = problem_of(&file);
    }
    return far_count ? report_far_files(limit, &first_far, far_count, report) : 0;
}

bool advice_cannot_save(const dzfs_volume *volume, struct dzfs_problem *note)
{
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    *note = (struct dzfs_problem){.slot = DZFS_NO_SLOT};
    return dzfs_first_empty_slot(volume) >= WRITABLE_SLOTS &&
           found(
               note, "save-slots-full",
               "the first %d slots are taken, and real dzOS can change only those: it loads every "
               "file, but its save would report success and store nothing; %s",
               WRITABLE_SLOTS,
               info.files < WRITABLE_SLOTS ? "'dzfs compact' frees the deleted files' slots"
                                           : "save to another disk");
}
