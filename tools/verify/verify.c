/* dzfs verify: boot an image, and report whether the guest reads every file as libdzfs does. */
#include "tools/cli/output.h"
#include "tools/drives/partition_view.h"
#include "tools/image/image.h"
#include "tools/verify/commands.h"
#include "tools/verify/read_check.h"
#include "tools/verify/write_check.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_THREADS = 64
};

struct verify {
    const char *path;
    uint32_t partition;
    struct firmware firmware;
    struct dzfs_device *file, *view; /* the view is NULL for the first partition */
    struct shell booted;
    struct read_check reads;
    bool with_writes;
    struct write_check writes;
};

/* The report */

static size_t failed_files(const struct verify *verify)
{
    size_t failed = 0;
    for (size_t i = 0; i < verify->reads.count; i++)
        failed += !verify->reads.verdicts[i].ok;
    return failed;
}

static bool writes_ok(const struct verify *verify)
{
    return !verify->with_writes || verify->writes.steps[WRITE_CHECK_STEPS - 1].ok;
}

static void put_json_verdict(bool ok, const char *reason)
{
    printf(",\"ok\":%s,\"reason\":", ok ? "true" : "false");
    cli_put_json(stdout, ok ? NULL : reason);
    putchar('}');
}

static void print_json(const struct verify *verify, bool ok)
{
    printf("{\"ok\":%s,\"rom\":", ok ? "true" : "false");
    cli_put_json(stdout, verify->firmware.name);
    printf(",\"machine\":\"%s\",\"tstates\":%" PRIu64 ",\"files\":[", verify->firmware.board->name,
           verify->booted.tstates + verify->reads.tstates + verify->writes.tstates);
    for (size_t i = 0; i < verify->reads.count; i++) {
        const struct verdict *verdict = &verify->reads.verdicts[i];
        printf("%s\n{\"name\":", i ? "," : "");
        cli_put_json(stdout, verdict->file.name);
        printf(",\"slot\":%" PRIu32, verdict->file.slot);
        put_json_verdict(verdict->ok, verdict->reason);
    }
    for (size_t i = 0; verify->with_writes && i < WRITE_CHECK_STEPS; i++) {
        const struct write_verdict *step = &verify->writes.steps[i];
        printf("%s\n{\"command\":\"%s\"", i ? "," : "],\"writes\":[", step->command);
        put_json_verdict(step->ok, step->reason);
    }
    puts("]}");
}

static void print_row(const char *lead, const char *name, bool ok, const char *reason)
{
    printf("%-4s  %s%s%s", ok ? "ok" : "FAIL", lead, name, ok ? "" : ": ");
    cli_put_text(stdout, ok ? "" : reason);
    putchar('\n');
}

static void print_text(const struct verify *verify, bool ok)
{
    const struct read_check *reads = &verify->reads;
    for (const struct verdict *verdict = reads->verdicts; verdict < reads->verdicts + reads->count;
         verdict++)
        print_row("", verdict->file.name, verdict->ok, verdict->reason);
    for (size_t i = 0; verify->with_writes && i < WRITE_CHECK_STEPS; i++) {
        const struct write_verdict *step = &verify->writes.steps[i];
        print_row("the guest's ", step->command, step->ok, step->reason);
    }
    printf("%s: %zu of %zu file%s good%s%s (", ok ? "PASSED" : "FAILED",
           reads->count - failed_files(verify), reads->count, reads->count == 1 ? "" : "s",
           reads->listed ? "" : ", and listing fails",
           !verify->with_writes ? ""
           : writes_ok(verify)  ? ", and writing works"
                                : ", and writing fails");
    cli_put_text(stdout, verify->firmware.name);
    printf(" ROM, %s)\n", verify->firmware.board->name);
}

static void show_progress(size_t done, size_t total)
{
    fprintf(stderr, done < total ? "\rLoading file %zu of %zu" : "\r\033[K", done + 1, total);
    fflush(stderr);
}

/* The run */

static int open_image(struct verify *verify)
{
    int error = dzfs_device_open(verify->path, false, &verify->file);
    if (!error)
        error = dzfs_open_device(verify->file, 0, verify->partition, &verify->reads.volume);
    if (!error && verify->partition > 1)
        error = partition_view_open(verify->file, verify->partition, &verify->view);
    return error;
}

static int check_image(struct verify *verify, bool json)
{
    int error = open_image(verify);
    struct dzfs_device *disk = verify->view ? verify->view : verify->file;
    if (!error && !shell_boot(&verify->booted, &verify->firmware, disk))
        error = -ENOMEM;
    if (!error && verify->booted.state != GUEST_WANTS_KEY) {
        cli_error("%s: the %s ROM did not reach its prompt: the guest %s; 'dzfs boot' shows more",
                  verify->path, verify->firmware.name, guest_state_text(verify->booted.state));
        return CLI_FAILED;
    }
    if (!error && !read_check_run(&verify->reads))
        error = -ENOMEM;
    if (!error && verify->with_writes)
        error = write_check_run(&verify->writes, &verify->firmware, disk);
    if (error) {
        image_error(verify->path, NULL, error);
        return CLI_FAILED;
    }
    if (!verify->reads.listed)
        cli_error("%s: listing the disk fails: %s", verify->path, verify->reads.catalogue_fault);
    bool ok = verify->reads.listed && failed_files(verify) == 0 && writes_ok(verify);
    (json ? print_json : print_text)(verify, ok);
    return ok ? CLI_DONE : CLI_FAILED;
}

static uint32_t processor_count(void)
{
    cpu_set_t usable;
    int count = sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : 1;
    return count < MAX_THREADS ? (uint32_t)count : MAX_THREADS;
}

static int run(const struct cli_args *args)
{
    struct verify verify = {.path = args->operands[0], .with_writes = cli_has(args, "write")};
    uint32_t threads = processor_count();
    if (!cli_number(args, "jobs", 1, UINT16_MAX, &threads) ||
        !cli_number(args, "partition", 1, DZFS_MAX_PARTITIONS, &verify.partition))
        return CLI_USAGE;
    verify.reads = (struct read_check){
        .booted = &verify.booted,
        .threads = threads < MAX_THREADS ? threads : MAX_THREADS,
        .progress = isatty(STDERR_FILENO) ? show_progress : NULL,
    };
    int status = firmware_load(&verify.firmware, args);
    if (status == CLI_DONE && !verify.firmware.board->runs_dzos)
        status = cli_usage_error(args, "%s does not run dzOS, so it cannot verify a DZFS disk",
                                 verify.firmware.board->name);
    if (status == CLI_DONE)
        status = check_image(&verify, cli_has(args, "json"));

    free(verify.reads.verdicts);
    shell_free(&verify.booted);
    dzfs_close(verify.reads.volume);
    dzfs_device_abandon(verify.view);
    dzfs_device_abandon(verify.file);
    firmware_free(&verify.firmware);
    return status;
}

const struct cli_command verify_command = {
    .name = "verify",
    .operands = "IMAGE",
    .summary = "boot an image, and check that every file loads",
    .options =
        (const struct cli_option[]){
            FIRMWARE_OPTIONS,
            {"jobs", 'j', "N", "run this many machines at once (default: one a processor)"},
            {"write", 0, NULL, "also have the guest save, rename and delete, on a copy"},
            PARTITION_OPTION,
            JSON_OPTION,
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
