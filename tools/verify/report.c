#include "tools/verify/report.h"

#include "tools/cli/json.h"
#include "tools/cli/output.h"
#include "tools/guest/trace.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *code, *text;
} outcomes[] = {
    [RUN_RETURNED] = {"returned", "runs, and returns to the shell"},
    [RUN_WANTS_KEY] = {"wants-key", "runs, and waits for a key"},
    [RUN_STILL_RUNNING] = {"still-running", "is still running after"},
    [RUN_HALTED] = {"halted", "runs, and halts the machine"},
    [RUN_CRASHED] = {"crashed", NULL},
};

struct totals {
    size_t files, good, ran, warnings;
    bool listed, writes_ok;
};

static struct totals add_up(const struct report *report)
{
    const struct check_result *result = report->result;
    struct totals totals = {
        .listed = true,
        .writes_ok = !report->options->writes || result->writes.steps[WRITE_CHECK_STEPS - 1].ok,
    };
    for (size_t p = 0; p < result->partition_count; p++) {
        const struct read_check *reads = &result->partitions[p].reads;
        totals.files += reads->count;
        totals.warnings += result->partitions[p].warnings.count;
        totals.listed = totals.listed && reads->listed;
        for (size_t i = 0; i < reads->count; i++) {
            totals.good += reads->verdicts[i].ok;
            totals.ran += reads->verdicts[i].outcome != RUN_NOT_TRIED;
        }
    }
    return totals;
}

bool report_passed(const struct report *report)
{
    struct totals totals = add_up(report);
    return totals.listed && totals.good == totals.files && totals.writes_ok &&
           !(report->strict && totals.warnings);
}

/* The lines of a crash report, to be freed. NULL if memory ran out. */
static char *describe_crash(const struct verdict *verdict)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) {
        trail_print(stream, &verdict->trail, NULL);
        fclose(stream);
    }
    return text;
}

/* ---- JSON ---- */

static void json_verdict(struct json *json, bool ok, const char *reason)
{
    json_bool(json, "ok", ok);
    json_string(json, "reason", ok ? NULL : reason);
}

static void json_files(struct json *json, const struct report *report,
                       const struct partition_result *partition)
{
    for (size_t i = 0; i < partition->reads.count; i++) {
        const struct verdict *verdict = &partition->reads.verdicts[i];
        json_begin_object(json, NULL);
        json_string(json, "name", verdict->file.name);
        json_number(json, "slot", verdict->file.slot);
        json_verdict(json, verdict->ok, verdict->reason);
        if (report->result->is_card)
            json_number(json, "partition", partition->number);
        if (report->options->run_seconds)
            json_string(json, "run", outcomes[verdict->outcome].code);
        if (verdict->outcome == RUN_CRASHED) {
            char *crash = describe_crash(verdict);
            json_string(json, "crash", crash);
            free(crash);
        }
        json_end_object(json);
    }
}

static void json_writes(struct json *json, const struct write_check *writes)
{
    json_begin_array(json, "writes");
    for (size_t i = 0; i < WRITE_CHECK_STEPS; i++) {
        json_begin_object(json, NULL);
        json_string(json, "command", writes->steps[i].command);
        json_verdict(json, writes->steps[i].ok, writes->steps[i].reason);
        json_end_object(json);
    }
    json_end_array(json);
}

/* `partition` is 0 where there is no need to name it. */
static void json_problems(struct json *json, const struct dzfs_report *problems, unsigned partition)
{
    for (size_t i = 0; i < problems->count; i++) {
        const struct dzfs_problem *problem = &problems->problems[i];
        json_begin_object(json, NULL);
        json_string(json, "code", problem->code);
        json_string(json, "name", problem->slot == DZFS_NO_SLOT ? NULL : problem->name);
        json_string(json, "message", problem->message);
        if (partition)
            json_number(json, "partition", partition);
        json_end_object(json);
    }
}

void report_print_json(const struct report *report)
{
    const struct check_result *result = report->result;
    struct json json = {0};
    json_begin_object(&json, NULL);
    json_bool(&json, "ok", report_passed(report));
    json_string(&json, "rom", report->options->firmware->name);
    json_string(&json, "machine", report->options->firmware->board->name);
    json_number(&json, "tstates", result->tstates);
    json_begin_array(&json, "files");
    for (size_t p = 0; p < result->partition_count; p++)
        json_files(&json, report, &result->partitions[p]);
    json_end_array(&json);
    if (report->options->writes)
        json_writes(&json, &result->writes);
    json_begin_array(&json, "warnings");
    for (size_t p = 0; p < result->partition_count; p++)
        json_problems(&json, &result->partitions[p].warnings,
                      result->is_card ? result->partitions[p].number : 0);
    json_end_array(&json);
    if (result->notes.count) {
        json_begin_array(&json, "notes");
        json_problems(&json, &result->notes, 0);
        json_end_array(&json);
    }
    json_end_object(&json);
}

/* ---- Text ---- */

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_file(const struct report *report, const struct verdict *verdict)
{
    printf("%-4s  %s", verdict->ok ? "ok" : "FAIL", verdict->file.name);
    if (!verdict->ok || verdict->outcome != RUN_NOT_TRIED) {
        fputs(": ", stdout);
        cli_put_text(stdout, verdict->ok ? outcomes[verdict->outcome].text : verdict->reason);
    }
    uint32_t seconds = report->options->run_seconds;
    if (verdict->outcome == RUN_STILL_RUNNING)
        printf(" %u second%s of machine time", seconds, plural(seconds));
    putchar('\n');

    char *crash = verdict->outcome == RUN_CRASHED ? describe_crash(verdict) : NULL;
    for (char *rest = crash, *line; (line = strsep(&rest, "\n")) && *line;)
        printf("    %s\n", line);
    free(crash);
}

static void print_problems(const char *kind, const struct dzfs_report *problems)
{
    for (size_t i = 0; i < problems->count; i++) {
        const struct dzfs_problem *problem = &problems->problems[i];
        printf("%s: %s%s%s [%s]\n", kind, problem->name, problem->name[0] ? ": " : "",
               problem->message, problem->code);
    }
}

static void print_summary(const struct report *report)
{
    struct totals totals = add_up(report);
    printf("%s: %zu of %zu file%s good", report_passed(report) ? "PASSED" : "FAILED", totals.good,
           totals.files, plural(totals.files));
    if (report->result->partition_count > 1)
        printf(" in %zu partitions", report->result->partition_count);
    if (report->options->run_seconds)
        printf(", %zu program%s run", totals.ran, plural(totals.ran));
    if (totals.warnings)
        printf(", %zu warning%s%s", totals.warnings, plural(totals.warnings),
               report->strict ? " under --strict" : "");
    if (!totals.listed)
        fputs(", and listing fails", stdout);
    if (report->options->writes)
        fputs(totals.writes_ok ? ", and writing works" : ", and writing fails", stdout);
    fputs(" (", stdout);
    cli_put_text(stdout, report->options->firmware->name);
    printf(" ROM, %s)\n", report->options->firmware->board->name);
}

void report_print_text(const struct report *report)
{
    const struct check_result *result = report->result;
    for (size_t p = 0; p < result->partition_count; p++) {
        const struct partition_result *partition = &result->partitions[p];
        if (p > 0 && partition->reads.count + partition->warnings.count > 0)
            printf("Partition %u:\n", partition->number);
        for (size_t i = 0; i < partition->reads.count; i++)
            print_file(report, &partition->reads.verdicts[i]);
        for (size_t i = 0; p == 0 && report->options->writes && i < WRITE_CHECK_STEPS; i++) {
            const struct write_verdict *step = &result->writes.steps[i];
            printf("%-4s  the guest's %s%s", step->ok ? "ok" : "FAIL", step->command,
                   step->ok ? "" : ": ");
            cli_put_text(stdout, step->ok ? "" : step->reason);
            putchar('\n');
        }
        print_problems("warning", &partition->warnings);
    }
    print_problems("note", &result->notes);
    print_summary(report);
}
