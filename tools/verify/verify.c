/* dzfs verify: boot an image, and report whether its files work on the machine. */
#include "tools/cli/output.h"
#include "tools/image/image.h"
#include "tools/verify/commands.h"
#include "tools/verify/disk_copy.h"
#include "tools/verify/report.h"

#include <sched.h>
#include <unistd.h>

enum {
    MAX_THREADS = 64,
    DEFAULT_RUN_SECONDS = 5,
    MAX_RUN_SECONDS = 3600
};

static void show_progress(const char *doing, size_t done, size_t total)
{
    if (done < total)
        fprintf(stderr, "\r%s %zu of %zu", doing, done + 1, total);
    else
        fputs("\r\033[K", stderr);
    fflush(stderr);
}

static int print_report(const char *path, const struct report *report, bool json)
{
    const struct check_result *result = report->result;
    if (result->boot_state != GUEST_WANTS_KEY) {
        cli_error("%s: the %s ROM did not reach its prompt: the guest %s; 'dzfs boot' shows more",
                  path, report->options->firmware->name, guest_state_text(result->boot_state));
        return CLI_FAILED;
    }
    for (size_t i = 0; i < result->partition_count; i++)
        if (!result->partitions[i].reads.listed)
            cli_error("%s: listing the disk fails: %s", path,
                      result->partitions[i].reads.catalogue_fault);
    (json ? report_print_json : report_print_text)(report);
    return report_passed(report) ? CLI_DONE : CLI_FAILED;
}

static int verify_image(const struct cli_args *args, const struct check_options *options)
{
    const char *path = args->operands[0];
    struct dzfs_device *copy = NULL;
    struct check_result result = {0};
    int error = disk_copy_make(path, &copy);
    if (error || (error = check_disk(copy, options, &result)))
        image_error(path, NULL, error);
    struct report report = {options, &result, cli_has(args, "strict")};
    int status = error ? CLI_FAILED : print_report(path, &report, cli_has(args, "json"));
    check_free(&result);
    dzfs_device_abandon(copy);
    return status;
}

static uint32_t processor_count(void)
{
    cpu_set_t usable;
    return sched_getaffinity(0, sizeof usable, &usable) == 0 ? (uint32_t)CPU_COUNT(&usable) : 1;
}

static int run(const struct cli_args *args)
{
    uint32_t threads = processor_count(), partition = 0;
    uint32_t seconds = cli_has(args, "run") ? DEFAULT_RUN_SECONDS : 0;
    if (!cli_number(args, "jobs", 1, UINT16_MAX, &threads) ||
        !cli_number(args, "partition", 1, DZFS_MAX_PARTITIONS, &partition) ||
        !cli_number(args, "run-time", 1, MAX_RUN_SECONDS, &seconds))
        return CLI_USAGE;

    struct firmware firmware = {0};
    struct check_options options = {
        .firmware = &firmware,
        .partition = partition,
        .threads = threads < MAX_THREADS ? threads : MAX_THREADS,
        .writes = cli_has(args, "write"),
        .run_seconds = seconds,
        .progress = isatty(STDERR_FILENO) ? show_progress : NULL,
    };
    int status = firmware_load(&firmware, args);
    if (status == CLI_DONE && !firmware.board->runs_dzos)
        status = cli_usage_error(args, "%s does not run dzOS, so it cannot verify a DZFS disk",
                                 firmware.board->name);
    if (status == CLI_DONE)
        status = verify_image(args, &options);
    firmware_free(&firmware);
    return status;
}

const struct cli_command verify_command = {
    .name = "verify",
    .operands = "IMAGE",
    .summary = "boot an image, and check that every file loads",
    .options =
        (const struct cli_option[]){
            {"run", 0, NULL, "also run each program, and fail one that crashes"},
            {"run-time", 0, "SECONDS", "as --run, for this much machine time each (default 5)"},
            {"strict", 0, NULL, "fail if there is a warning"},
            {"write", 0, NULL, "also have the guest save, rename and delete, on a copy"},
            FIRMWARE_OPTIONS,
            {"jobs", 'j', "N", "run this many machines at once (default: one a processor)"},
            {"partition", 0, "N", "check only partition N of a Mark I card"},
            JSON_OPTION,
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
