#include "tools/verify/read_check.h"

#include "dzfs/check/check.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_SIZE = 0x10000,
    RESTART_VECTORS = 0x40
};

struct files {
    const struct read_check *check;
    const struct shell *booted;
    const char *catalogue;
    dzfs_volume *volume;
    pthread_mutex_t volume_lock;
};

/* Fills in the name as someone at the machine would type it, or leaves it empty if no one could. */
static void find_typed_name(struct verdict *verdict)
{
    const uint8_t *stored = verdict->file.stored_name;
    size_t length = 0;
    while (length < DZFS_NAME_MAX && stored[length] > ' ' && stored[length] < 0x7F &&
           stored[length] != ',')
        length++;
    if (length == DZFS_NAME_MAX || stored[length] == ' ' || stored[length] == '\0')
        memcpy(verdict->typed_name, stored, length);
}

static bool is_listed(const char *catalogue, const char *name)
{
    char row[DZFS_NAME_MAX + 3];
    snprintf(row, sizeof row, "\n%s ", name);
    /* The headings start with "File", and a rule of dashes follows them. */
    const char *headings = strstr(catalogue, "\nFile ");
    const char *found = strstr(headings ? headings + 1 : catalogue, row);
    /* The prompt could pass for a name, but its line has no end. */
    return found && strchr(found + 1, '\n');
}

/* A page at a time, which is far quicker than counting the bytes that differ. */
static bool holds(const struct z80 *cpu, uint32_t address, const uint8_t *bytes, uint32_t size)
{
    for (uint32_t done = 0, run; done < size; done += run) {
        run = Z80_PAGE_SIZE - (address + done) % Z80_PAGE_SIZE;
        run = run < size - done ? run : size - done;
        if (memcmp(z80_locate(cpu, (uint16_t)(address + done)), bytes + done, run) != 0)
            return false;
    }
    return true;
}

static bool compare_memory(const struct z80 *cpu, uint32_t address, const uint8_t *expected,
                           uint32_t size, char *reason)
{
    if (holds(cpu, address, expected, size))
        return true;
    uint32_t first = size, wrong = 0;
    for (uint32_t i = 0; i < size; i++) {
        if (z80_peek(cpu, (uint16_t)(address + i)) != expected[i] && wrong++ == 0)
            first = i;
    }
    if (wrong == size)
        return shell_fail(reason, "the guest did not load it at %04X", address);
    return shell_fail(reason, "%u of its %u bytes differ in the guest's memory, from byte %u on",
                      wrong, size, first);
}

static bool check_load(struct shell *shell, const struct shell *booted, const uint8_t *expected,
                       struct verdict *verdict)
{
    const struct dzfs_stat *file = &verdict->file;
    char *reason = verdict->reason;
    struct z80 *cpu = &shell->machine->cpu;
    uint32_t free_ram = shell->machine->board->free_ram;
    uint32_t address = file->meta.load ? file->meta.load : free_ram;

    /*
     * Fill the memory with wrong bytes first, so that only those which the guest loads can match.
     */
    for (uint32_t i = 0; i < file->size && address + i < MEMORY_SIZE; i++)
        if (address + i >= free_ram)
            z80_poke(cpu, (uint16_t)(address + i), (uint8_t)~expected[i]);

    char command[sizeof "load \r" + DZFS_NAME_MAX];
    snprintf(command, sizeof command, "load %s\r", verdict->typed_name);
    if (!shell_type(shell, command, reason))
        return false;
    if (!strstr(console_text(&shell->console), "loaded successfully"))
        return shell_fail_quoting(shell, reason, "the guest says");
    /* dzOS can survive this for long enough to report success. */
    if (address < free_ram ||
        memcmp(z80_locate(cpu, 0), z80_locate(&booted->machine->cpu, 0), RESTART_VECTORS) != 0)
        return shell_fail(reason, "loading it overwrites the system");
    return compare_memory(cpu, address, expected, file->size, reason);
}

/* The guest would load the other file, whose bytes might happen to be the same. */
static bool has_earlier_namesake(const struct read_check *check, const struct verdict *verdict)
{
    size_t compared = strnlen(verdict->typed_name, DZFS_NAME_MAX - 1) + 1;
    for (const struct verdict *earlier = check->verdicts; earlier < verdict; earlier++)
        if (memcmp(earlier->file.stored_name, verdict->file.stored_name, compared) == 0)
            return true;
    return false;
}

static bool judge(struct files *files, struct shell *shell, struct verdict *verdict)
{
    const struct dzfs_stat *file = &verdict->file;
    char *reason = verdict->reason;
    if (!verdict->typed_name[0])
        return shell_fail(reason, "its name cannot be typed");
    if (has_earlier_namesake(files->check, verdict))
        return shell_fail(reason, "its name leads to another file");

    uint8_t expected[DZFS_READ_MAX];
    pthread_mutex_lock(&files->volume_lock);
    int error = dzfs_read(files->volume, file->slot, expected, file->size);
    pthread_mutex_unlock(&files->volume_lock);
    if (error)
        return shell_fail(reason, "it cannot be read: %s", dzfs_strerror(error));
    if (!check_load(shell, files->booted, expected, verdict))
        return false;
    if (file->unreachable)
        return shell_fail(reason, "the guest found it where dzOS does not look");
    return file->meta.attributes & DZFS_ATTR_HIDDEN ||
           is_listed(files->catalogue, verdict->typed_name) ||
           shell_fail(reason, "the guest does not list it");
}

/* The guest shows the symptom, and libdzfs can often name the cause. */
static void add_cause(const dzfs_volume *volume, struct verdict *verdict)
{
    struct dzfs_problem problem;
    size_t used = strlen(verdict->reason);
    if (dzfs_diagnose(volume, verdict->file.slot, &problem))
        snprintf(verdict->reason + used, sizeof verdict->reason - used, "; %s", problem.message);
}

static void check_file(void *context, struct shell *shell, size_t index)
{
    struct files *files = context;
    struct verdict *verdict = &files->check->verdicts[index];
    verdict->ok = judge(files, shell, verdict);
    if (!verdict->ok)
        add_cause(files->volume, verdict);
}

int read_check_run(struct read_check *check, dzfs_volume *volume, struct pool *pool)
{
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    check->verdicts = calloc(info.files + 1, sizeof *check->verdicts);
    if (!check->verdicts)
        return -ENOMEM;
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);) {
        if (file.deleted)
            continue;
        check->verdicts[check->count].file = file;
        find_typed_name(&check->verdicts[check->count++]);
    }

    struct shell lister;
    bool done = shell_clone(&lister, pool->booted);
    if (done) {
        check->listed = shell_type(&lister, "cat\r", check->catalogue_fault);
        pool->tstates += lister.tstates;
        struct files files = {check, pool->booted, console_text(&lister.console), volume,
                              PTHREAD_MUTEX_INITIALIZER};
        done = pool_run(pool, "Loading file", check->count, check_file, &files);
    }
    shell_free(&lister);
    return done ? 0 : -ENOMEM;
}
