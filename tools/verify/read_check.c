#include "tools/verify/read_check.h"

#include "dzfs/check/check.h"
#include "dzfs/disk.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_SIZE = 0x10000,
    RESTART_VECTORS = 0x40
};

struct team {
    struct read_check *check;
    const char *catalogue;
    pthread_mutex_t lock; /* for the volume and the counts */
    size_t taken, done;
};

struct worker {
    struct team *team;
    pthread_t thread;
    struct shell shell;
    uint8_t expected[DZFS_READ_MAX];
};

/* One file */

/* The name as someone at the machine would type it. False if no one could. */
static bool typed_name(const struct dzfs_stat *file, char name[DZFS_NAME_MAX + 1])
{
    size_t length = 0;
    while (length < DZFS_NAME_MAX && file->stored_name[length] > ' ' &&
           file->stored_name[length] < 0x7F && file->stored_name[length] != ',') {
        name[length] = (char)file->stored_name[length];
        length++;
    }
    name[length] = '\0';
    return length > 0 && (length == DZFS_NAME_MAX || file->stored_name[length] == ' ' ||
                          file->stored_name[length] == '\0');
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

static bool compare_memory(const struct worker *worker, uint32_t address, uint32_t size,
                           char *reason)
{
    const struct z80 *cpu = &worker->shell.machine->cpu;
    if (holds(cpu, address, worker->expected, size))
        return true;
    uint32_t first = size, wrong = 0;
    for (uint32_t i = 0; i < size; i++) {
        if (z80_peek(cpu, (uint16_t)(address + i)) != worker->expected[i] && wrong++ == 0)
            first = i;
    }
    if (wrong == size)
        return shell_fail(reason, "the guest did not load it at %04X", address);
    return shell_fail(reason, "%u of its %u bytes differ in the guest's memory, from byte %u on",
                      wrong, size, first);
}

static bool check_load(struct worker *worker, const struct dzfs_stat *file, const char *name,
                       char *reason)
{
    struct shell *shell = &worker->shell;
    const struct shell *booted = worker->team->check->booted;
    struct z80 *cpu = &shell->machine->cpu;
    uint32_t free_ram = shell->machine->board->free_ram;
    uint32_t address = file->meta.load ? file->meta.load : free_ram;

    /* Only a byte that the guest has loaded can match. */
    shell_rewind(shell, booted);
    for (uint32_t i = 0; i < file->size && address + i < MEMORY_SIZE; i++)
        if (address + i >= free_ram)
            z80_poke(cpu, (uint16_t)(address + i), (uint8_t)~worker->expected[i]);

    char command[sizeof "load \r" + DZFS_NAME_MAX];
    snprintf(command, sizeof command, "load %s\r", name);
    if (!shell_type(shell, command, reason))
        return false;
    if (!strstr(console_text(&shell->console), "loaded successfully"))
        return shell_fail_quoting(shell, reason, "the guest says");
    /* dzOS can survive this for long enough to report success. */
    if (address < free_ram ||
        memcmp(z80_locate(cpu, 0), z80_locate(&booted->machine->cpu, 0), RESTART_VECTORS) != 0)
        return shell_fail(reason, "loading it overwrites the system");
    return compare_memory(worker, address, file->size, reason);
}

/* The guest would answer for the other file, whose bytes might happen to be the same. */
static bool has_earlier_namesake(const struct read_check *check, const struct verdict *verdict,
                                 const char *name)
{
    char other[DZFS_NAME_MAX + 1];
    for (const struct verdict *earlier = check->verdicts; earlier < verdict; earlier++)
        if (typed_name(&earlier->file, other) && strcmp(other, name) == 0 &&
            memcmp(earlier->file.stored_name, verdict->file.stored_name,
                   strnlen(name, DZFS_NAME_MAX - 1) + 1) == 0)
            return true;
    return false;
}

static bool judge(struct worker *worker, struct verdict *verdict)
{
    struct team *team = worker->team;
    const struct dzfs_stat *file = &verdict->file;
    char name[DZFS_NAME_MAX + 1], *reason = verdict->reason;
    if (!typed_name(file, name))
        return shell_fail(reason, "its name cannot be typed");
    if (has_earlier_namesake(team->check, verdict, name))
        return shell_fail(reason, "its name leads to another file");

    pthread_mutex_lock(&team->lock);
    int error = dzfs_read(team->check->volume, file->slot, worker->expected, file->size);
    pthread_mutex_unlock(&team->lock);
    if (error)
        return shell_fail(reason, "it cannot be read: %s", dzfs_strerror(error));
    if (!check_load(worker, file, name, reason))
        return false;
    if (file->unreachable)
        return shell_fail(reason, "the guest found it where dzOS does not look");
    return file->meta.attributes & DZFS_ATTR_HIDDEN || is_listed(team->catalogue, name) ||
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

/* All of them */

static struct verdict *next_file(struct team *team, bool finished_one)
{
    struct read_check *check = team->check;
    pthread_mutex_lock(&team->lock);
    team->done += finished_one;
    if (check->progress)
        check->progress(team->done, check->count);
    struct verdict *verdict = team->taken < check->count ? &check->verdicts[team->taken++] : NULL;
    pthread_mutex_unlock(&team->lock);
    return verdict;
}

static void *work(void *context)
{
    struct worker *worker = context;
    for (struct verdict *verdict = NULL; (verdict = next_file(worker->team, verdict != NULL));) {
        verdict->ok = judge(worker, verdict);
        if (!verdict->ok)
            add_cause(worker->team->check->volume, verdict);
    }
    return NULL;
}

/* The calling thread is the first worker. If some others cannot start, the rest do their share. */
static bool run_workers(struct team *team)
{
    struct read_check *check = team->check;
    size_t count = check->threads < check->count ? check->threads : check->count;
    if (count == 0)
        return true;
    struct worker *workers = calloc(count, sizeof *workers);
    bool ready = workers != NULL;
    for (size_t i = 0; ready && i < count; i++) {
        workers[i].team = team;
        ready = shell_clone(&workers[i].shell, check->booted);
    }
    size_t started = 1;
    while (ready && started < count &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    if (ready)
        work(&workers[0]);
    for (size_t i = 0; workers && i < count; i++) {
        if (i > 0 && i < started)
            pthread_join(workers[i].thread, NULL);
        check->tstates += workers[i].shell.tstates;
        shell_free(&workers[i].shell);
    }
    free(workers);
    return ready;
}

bool read_check_run(struct read_check *check)
{
    struct dzfs_stat file;
    size_t room = 1;
    for (uint32_t cursor = 0; dzfs_next(check->volume, &cursor, &file);)
        room++;
    check->verdicts = calloc(room, sizeof *check->verdicts);
    if (!check->verdicts)
        return false;
    for (uint32_t cursor = 0; dzfs_next(check->volume, &cursor, &file);)
        if (!file.deleted)
            check->verdicts[check->count++].file = file;

    struct shell lister;
    bool done = shell_clone(&lister, check->booted);
    if (done) {
        check->listed = shell_type(&lister, "cat\r", check->catalogue_fault);
        check->tstates = lister.tstates;
        done = run_workers(&(struct team){check, console_text(&lister.console),
                                          .lock = PTHREAD_MUTEX_INITIALIZER});
    }
    shell_free(&lister);
    return done;
}
