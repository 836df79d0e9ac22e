#include "dzfs/check/check.h"
#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/image/image.h"

#include <stdlib.h>

/* As fsck(8) defines them. */
enum {
    FSCK_CLEAN = 0,
    FSCK_REPAIRED = 1,
    FSCK_FAULTS_LEFT = 4,
    FSCK_COULD_NOT_CHECK = 8,
    FSCK_USAGE = 16,
};

struct tally {
    unsigned errors, warnings; /* that are left */
    unsigned repaired;
};

static struct tally count_problems(const struct dzfs_report *report)
{
    struct tally tally = {0};
    for (size_t i = 0; i < report->count; i++) {
        const struct dzfs_problem *problem = &report->problems[i];
        if (problem->repaired)
            tally.repaired++;
        else if (problem->error)
            tally.errors++;
        else
            tally.warnings++;
    }
    return tally;
}

static const char *severity(const struct dzfs_problem *problem)
{
    return problem->error ? "error" : "warning";
}

static void print_json(const struct dzfs_report *report)
{
    fputs("{\"problems\":[", stdout);
    for (size_t i = 0; i < report->count; i++) {
        const struct dzfs_problem *problem = &report->problems[i];
        printf("%s{\"code\":\"%s\",\"severity\":\"%s\",", i ? ",\n" : "", problem->code,
               severity(problem));
        if (problem->slot == DZFS_NO_SLOT)
            fputs("\"slot\":null,\"name\":", stdout);
        else
            printf("\"slot\":%d,\"name\":", problem->slot);
        cli_put_json(stdout, problem->slot == DZFS_NO_SLOT ? NULL : problem->name);
        fputs(",\"message\":", stdout);
        cli_put_json(stdout, problem->message);
        printf(",\"repaired\":%s}", problem->repaired ? "true" : "false");
    }
    puts("]}");
}

static void print_count(unsigned count, const char *noun)
{
    printf(", %u %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_text(const struct image *image, const struct dzfs_report *report, bool repairing)
{
    for (size_t i = 0; i < report->count; i++) {
        const struct dzfs_problem *problem = &report->problems[i];
        printf("%s: ", severity(problem));
        if (problem->slot != DZFS_NO_SLOT)
            printf("%s (slot %d): ", problem->name, problem->slot);
        printf("%s [%s]%s\n", problem->message, problem->code,
               problem->repaired ? " (repaired)" : "");
    }

    struct tally tally = count_problems(report);
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    cli_put_text(stdout, image->path);
    fputs(tally.errors ? ": damaged" : tally.repaired ? ": repaired" : ": clean", stdout);
    print_count(info.files, "file");
    if (tally.errors)
        print_count(tally.errors, "error");
    if (tally.warnings)
        print_count(tally.warnings, "warning");
    if (tally.errors && repairing)
        fputs("; the rest needs free slots: remove a file or use 'dzfs resize', then run it again",
              stdout);
    else if (tally.errors)
        fputs("; 'dzfs fsck -y' repairs it", stdout);
    putchar('\n');
}

static int check(struct image *image, bool repairing)
{
    struct dzfs_report report = {0};
    int error =
        repairing ? dzfs_repair(image->volume, &report) : dzfs_check(image->volume, &report);
    if (error)
        image_error(image->path, NULL, error);
    else if (cli_has(image->args, "json"))
        print_json(&report);
    else
        print_text(image, &report, repairing);

    struct tally tally = count_problems(&report);
    free(report.problems);
    if (error)
        return FSCK_COULD_NOT_CHECK;
    return tally.errors ? FSCK_FAULTS_LEFT : tally.repaired ? FSCK_REPAIRED : FSCK_CLEAN;
}

static int run(const struct cli_args *args)
{
    bool repairing = cli_has(args, "yes");
    if (repairing && cli_has(args, "no"))
        return cli_usage_error(args, "-n and -y cannot be used together");
    unsigned flags = DZFS_OPEN_SALVAGE | (repairing ? DZFS_OPEN_WRITE : 0U);
    uint32_t partition;
    if (!image_options(args, &flags, &partition))
        return FSCK_USAGE;

    struct image image = {.args = args, .path = args->operands[0]};
    int status = FSCK_COULD_NOT_CHECK;
    int error = image_open(&image, flags, partition);
    if (!error) {
        status = check(&image, repairing);
        error = dzfs_close(image.volume);
    }
    return image_status(&image, NULL, error) == CLI_DONE ? status : FSCK_COULD_NOT_CHECK;
}

static const struct cli_option options[] = {
    {"no", 'n', NULL, "change nothing (the default)"},
    {"yes", 'y', NULL, "repair"},
    JSON_OPTION,
    PARTITION_OPTION,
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
