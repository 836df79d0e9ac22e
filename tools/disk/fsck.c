/* dzfs fsck: list what is wrong with a disk or with each partition of a card, and repair it. */
#include "tools/advice/advice.h"
#include "tools/cli/json.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/image.h"

/* As fsck(8) defines them. */
enum {
    FSCK_CLEAN = 0,
    FSCK_REPAIRED = 1,
    FSCK_FAULTS_LEFT = 4,
    FSCK_COULD_NOT_CHECK = 8,
    FSCK_USAGE = 16,
};

struct fsck {
    const char *path;
    bool repairing;
    unsigned first, last; /* the partitions that were checked */
    bool is_card;         /* the disk has several, so each problem names its own */
    unsigned files;
    struct dzfs_report reports[DZFS_MAX_PARTITIONS + 1]; /* by partition, from 1 */
    bool unformatted[DZFS_MAX_PARTITIONS + 1];
};

/* ---- The report ---- */

struct tally {
    unsigned errors, warnings, unusable; /* that are left */
    unsigned repaired;
};

static struct tally count_problems(const struct fsck *fsck)
{
    struct tally tally = {0};
    for (unsigned partition = fsck->first; partition <= fsck->last; partition++) {
        for (size_t i = 0; i < fsck->reports[partition].count; i++) {
            const struct dzfs_problem *problem = &fsck->reports[partition].problems[i];
            tally.repaired += problem->repaired;
            tally.errors += !problem->repaired && problem->error;
            tally.warnings += !problem->repaired && !problem->error;
            tally.unusable += !problem->repaired && problem->unusable;
        }
    }
    return tally;
}

static const char *severity(const struct dzfs_problem *problem)
{
    return problem->error ? "error" : "warning";
}

static void print_json(const struct fsck *fsck)
{
    struct json json = {0};
    json_begin_object(&json, NULL);
    json_begin_array(&json, "problems");
    for (unsigned partition = fsck->first; partition <= fsck->last; partition++) {
        for (size_t i = 0; i < fsck->reports[partition].count; i++) {
            const struct dzfs_problem *problem = &fsck->reports[partition].problems[i];
            json_begin_object(&json, NULL);
            json_string(&json, "code", problem->code);
            json_string(&json, "severity", severity(problem));
            if (problem->slot == DZFS_NO_SLOT)
                json_null(&json, "slot");
            else
                json_number(&json, "slot", (uint64_t)problem->slot);
            json_string(&json, "name", problem->slot == DZFS_NO_SLOT ? NULL : problem->name);
            json_string(&json, "message", problem->message);
            json_bool(&json, "repaired", problem->repaired);
            if (fsck->is_card)
                json_number(&json, "partition", partition);
            json_end_object(&json);
        }
    }
    json_end_array(&json);
    json_end_object(&json);
}

static void print_problems(const struct fsck *fsck, unsigned partition)
{
    for (size_t i = 0; i < fsck->reports[partition].count; i++) {
        const struct dzfs_problem *problem = &fsck->reports[partition].problems[i];
        printf("%s: ", severity(problem));
        if (fsck->is_card)
            printf("partition %u: ", partition);
        if (problem->slot != DZFS_NO_SLOT)
            printf("%s (slot %d): ", problem->name, problem->slot);
        printf("%s [%s]%s\n", problem->message, problem->code,
               problem->repaired ? " (repaired)" : "");
    }
}

static void print_count(unsigned count, const char *noun)
{
    printf(", %u %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_text(const struct fsck *fsck)
{
    for (unsigned partition = fsck->first; partition <= fsck->last; partition++)
        print_problems(fsck, partition);

    struct tally tally = count_problems(fsck);
    cli_put_text(stdout, fsck->path);
    printf(": %s", tally.errors     ? "damaged"
                   : tally.repaired ? "repaired"
                   : tally.unusable ? "not every file will work"
                                    : "clean");
    print_count(fsck->files, "file");
    if (fsck->last > fsck->first)
        printf(" in %u partitions", fsck->last);
    if (tally.errors)
        print_count(tally.errors, "error");
    if (tally.warnings)
        print_count(tally.warnings, "warning");
    if (tally.errors && fsck->repairing)
        fputs("; the rest needs free slots: remove a file or use 'dzfs resize', then run it again",
              stdout);
    else if (tally.errors)
        fputs("; 'dzfs fsck -y' repairs it", stdout);
    else if (tally.repaired && tally.unusable)
        fputs("; not every file will work", stdout);
    putchar('\n');
}

/* ---- The check ---- */

static int check_partition(struct fsck *fsck, struct dzfs_device *device, unsigned partition)
{
    dzfs_volume *volume;
    struct dzfs_report *report = &fsck->reports[partition];
    unsigned flags = DZFS_OPEN_SALVAGE | (fsck->repairing ? DZFS_OPEN_WRITE : 0U);
    int error = dzfs_open_device(device, flags, partition, &volume);
    if (error)
        return error;
    error = fsck->repairing ? dzfs_repair(volume, report) : dzfs_check(volume, report);
    /* A repaired superblock may bring a card's other partitions back. */
    if (!error && fsck->repairing)
        error = dzfs_reload(volume);
    if (!error)
        error = advice_check(volume, NULL, report);

    struct dzfs_info info;
    dzfs_get_info(volume, &info);
    fsck->files += info.files;
    fsck->is_card = info.partitions > 1;
    int closing = dzfs_close(volume);
    return error ? error : closing;
}

/* Checks the partition that was asked for or, with `partition` 0, all of them. */
static int check_image(struct fsck *fsck, unsigned partition)
{
    struct dzfs_device *device;
    if (partition > DZFS_MAX_PARTITIONS)
        return DZFS_E_PARTITION;
    int error = dzfs_device_open(fsck->path, fsck->repairing, &device);
    if (error)
        return error;
    image_warn_of_links(fsck->path, device);
    fsck->first = fsck->last = partition ? partition : 1;
    error = check_partition(fsck, device, fsck->first);
    while (!error && !partition && fsck->is_card && fsck->last < DZFS_MAX_PARTITIONS) {
        int result = check_partition(fsck, device, fsck->last + 1);
        if (result == DZFS_E_PARTITION)
            break;
        fsck->unformatted[++fsck->last] = result == DZFS_E_UNFORMATTED;
        error = result == DZFS_E_UNFORMATTED ? 0 : result;
    }
    dzfs_device_abandon(device);
    return error;
}

static int report(const struct fsck *fsck, bool json)
{
    for (unsigned partition = fsck->first; partition <= fsck->last; partition++)
        if (fsck->unformatted[partition])
            cli_note("%s: partition %u holds no file table, so it was not checked", fsck->path,
                     partition);
    (json ? print_json : print_text)(fsck);
    struct tally tally = count_problems(fsck);
    return tally.errors ? FSCK_FAULTS_LEFT : tally.repaired ? FSCK_REPAIRED : FSCK_CLEAN;
}

static int run(const struct cli_args *args)
{
    struct fsck fsck = {.path = args->operands[0], .repairing = cli_has(args, "yes")};
    if (fsck.repairing && cli_has(args, "no"))
        return cli_usage_error(args, "-n and -y cannot be used together");
    unsigned unused_flags = 0;
    uint32_t partition;
    if (!image_options(args, &unused_flags, &partition))
        return FSCK_USAGE;

    /* Results are printed once the image is closed, so that a slow reader holds nobody up. */
    int error = check_image(&fsck, partition);
    if (error)
        image_error(fsck.path, NULL, error);
    int status = error ? FSCK_COULD_NOT_CHECK : report(&fsck, cli_has(args, "json"));
    for (unsigned number = 1; number <= DZFS_MAX_PARTITIONS; number++)
        dzfs_report_free(&fsck.reports[number]);
    return status;
}

static const struct cli_option options[] = {
    {"no", 'n', NULL, "change nothing (the default)"},
    {"yes", 'y', NULL, "repair"},
    JSON_OPTION,
    {"partition", 0, "N", "check only partition N of a Mark I card"},
    {"auto", 'a', NULL, "for fsck(8); only checks"},
    {"preen", 'p', NULL, "for fsck(8); only checks"},
    {"force", 'f', NULL, "for fsck(8); every check is a full one"},
    {"verbose", 'v', NULL, "for fsck(8); every problem is listed anyway"},
    {0},
};

const struct cli_command fsck_command = {
    .name = "fsck",
    .operands = "IMAGE",
    .summary = "check a disk, and repair it with -y",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .usage_status = FSCK_USAGE,
    .output_status = FSCK_COULD_NOT_CHECK,
    .run = run,
};
