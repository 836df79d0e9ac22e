#include "tools/verify/check.h"

#include "dzfs/check/check.h"
#include "tools/advice/advice.h"
#include "tools/verify/run_check.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* ---- Warnings ---- */

static const struct verdict *verdict_for(const struct read_check *reads, int slot)
{
    for (size_t i = 0; i < reads->count; i++)
        if ((int)reads->verdicts[i].file.slot == slot)
            return &reads->verdicts[i];
    return NULL;
}

/* Whether one of fsck's problems adds anything to a file's verdict on this machine. */
static bool is_worth_showing(const struct dzfs_problem *problem, const struct verdict *verdict,
                             const struct board *board)
{
    if (!verdict)
        return true;
    /* A Mark II's free memory starts a little lower than the one that fsck goes by. */
    if (strcmp(problem->code, "load-low") == 0 && verdict->file.meta.load >= board->free_ram)
        return false;
    return verdict->ok || !problem->error;
}

static int add_guard_findings(const struct verdict *verdict, struct dzfs_report *warnings)
{
    int error = 0;
    for (unsigned i = 0; i < verdict->finding_count && !error; i++) {
        struct dzfs_problem problem = {.code = guard_code(verdict->findings[i].kind),
                                       .slot = (int)verdict->file.slot};
        memcpy(problem.name, verdict->file.name, sizeof problem.name);
        guard_describe(&verdict->findings[i], problem.message);
        error = dzfs_report_add(warnings, &problem, 1);
    }
    return error;
}

static int gather_warnings(dzfs_volume *volume, const struct board *board,
                           struct partition_result *result)
{
    struct dzfs_report all;
    int error = dzfs_check(volume, &all);
    for (size_t i = 0; i < all.count && !error; i++)
        if (is_worth_showing(&all.problems[i], verdict_for(&result->reads, all.problems[i].slot),
                             board))
            error = dzfs_report_add(&result->warnings, &all.problems[i], 1);
    dzfs_report_free(&all);
    if (!error)
        error = advice_check(volume, NULL, &result->warnings);
    if (!error && strcmp(board->name, "mark3") != 0)
        error = advice_check_for_early_models(volume, &result->warnings);
    for (size_t i = 0; i < result->reads.count && !error; i++)
        error = add_guard_findings(&result->reads.verdicts[i], &result->warnings);
    return error;
}

/* ---- One partition ---- */

static int check_files(dzfs_volume *volume, struct dzfs_device *disk,
                       const struct check_options *options, struct check_result *result,
                       struct partition_result *partition)
{
    struct shell booted;
    struct pool pool = {&booted, options->threads, options->progress, 0};
    struct read_check *reads = &partition->reads;
    int error = shell_boot(&booted, options->firmware, disk) ? 0 : -ENOMEM;
    result->boot_state = booted.state;
    if (!error && booted.state == GUEST_WANTS_KEY) {
        error = read_check_run(reads, volume, &pool);
        if (!error && options->run_seconds)
            error =
                run_check_run(reads->verdicts, reads->count, volume, &pool, options->run_seconds);
    }
    result->tstates += booted.tstates + pool.tstates;
    shell_free(&booted);
    return error ? error : gather_warnings(volume, options->firmware->board, partition);
}

static int check_writes(dzfs_volume *volume, struct dzfs_device *disk,
                        const struct check_options *options, struct check_result *result)
{
    struct dzfs_problem note;
    int error = advice_cannot_save(volume, &note) ? dzfs_report_add(&result->notes, &note, 1) : 0;
    if (!error && options->writes && result->boot_state == GUEST_WANTS_KEY) {
        error = write_check_run(&result->writes, options->firmware, disk);
        result->tstates += result->writes.tstates;
    }
    return error;
}

static int check_partition(struct dzfs_device *image, unsigned number,
                           const struct check_options *options, struct check_result *result)
{
    dzfs_volume *volume;
    int error = dzfs_open_device(image, 0, number, &volume);
    if (error)
        return error;
    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    result->is_card = info.partitions > 1;
    struct partition_result *partition = &result->partitions[result->partition_count++];
    partition->number = number;

    /* No dzOS can select a later partition, so the guest gets it as a disk of its own. */
    struct dzfs_device *view = NULL;
    if (number > 1)
        error = dzfs_device_partition_disk(image, number, &view);
    if (!error)
        error = check_files(volume, view ? view : image, options, result, partition);
    if (!error && result->partition_count == 1)
        error = check_writes(volume, view ? view : image, options, result);
    dzfs_device_abandon(view);
    dzfs_close(volume);
    return error;
}

/* ---- The disk ---- */

static int note_unformatted(unsigned number, struct check_result *result)
{
    struct dzfs_problem note = {.code = "unformatted-partition", .slot = DZFS_NO_SLOT};
    (void)snprintf(note.message, sizeof note.message,
                   "partition %u holds no file table, so it was not checked", number);
    return dzfs_report_add(&result->notes, &note, 1);
}

int check_disk(struct dzfs_device *image, const struct check_options *options,
               struct check_result *result)
{
    *result = (struct check_result){0};
    int error =
        check_partition(image, options->partition ? options->partition : 1, options, result);
    for (unsigned number = 2;
         !error && !options->partition && result->boot_state == GUEST_WANTS_KEY; number++) {
        error = check_partition(image, number, options, result);
        if (error == DZFS_E_PARTITION)
            return 0;
        if (error == DZFS_E_UNFORMATTED)
            error = note_unformatted(number, result);
    }
    return error;
}

void check_free(struct check_result *result)
{
    for (size_t i = 0; i < result->partition_count; i++) {
        free(result->partitions[i].reads.verdicts);
        dzfs_report_free(&result->partitions[i].warnings);
    }
    dzfs_report_free(&result->notes);
}
