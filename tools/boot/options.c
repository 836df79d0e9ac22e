#include "tools/boot/options.h"

#include "tools/formats/script.h"

#include <string.h>
#include <unistd.h>

static bool parse_trace(struct session_options *options, const char *list)
{
    const struct {
        const char *name;
        bool *flag;
    } kinds[] = {{"disk", &options->trace_disks},
                 {"ports", &options->emulation.trace_ports},
                 {"cpu", &options->emulation.trace_instructions}};
    do {
        size_t length = strcspn(list, ","), i = 0;
        while (strlen(kinds[i].name) != length || strncmp(list, kinds[i].name, length) != 0)
            if (++i == sizeof kinds / sizeof *kinds)
                return false;
        *kinds[i].flag = true;
        list += length;
    } while (*list++);
    return true;
}

int session_options_parse(struct session_options *options, const struct cli_args *args)
{
    struct emulation_options *emulation = &options->emulation;
    const char *value = cli_value(args, "clock");
    if (value && !wall_clock_set(&emulation->clock, value))
        return cli_usage_error(
            args, "--clock takes a time from 2000 to 2099, such as 2023-11-09T19:23:42, not '%s'",
            value);
    emulation->clock.runs = cli_has(args, "clock-runs");
    if (emulation->clock.runs && !value)
        return cli_usage_error(args, "--clock-runs needs --clock");
    value = cli_value(args, "timeout");
    if (value && !parse_seconds(value, &options->timeout))
        return cli_usage_error(args, "--timeout takes a number of seconds, not '%s'", value);
    options->patience = DRIVER_PATIENCE_SECONDS;
    value = cli_value(args, "patience");
    if (value && !parse_seconds(value, &options->patience))
        return cli_usage_error(args, "--patience takes a number of seconds, not '%s'", value);
    for (size_t cursor = 0; (value = cli_next_value(args, "trace", &cursor));)
        if (!parse_trace(options, value))
            return cli_usage_error(args, "--trace takes any of disk, ports and cpu, not '%s'",
                                   value);

    options->script = cli_value(args, "script");
    options->screenshot = cli_value(args, "screenshot");
    options->nvram = cli_value(args, "nvram");
    if (options->nvram && strcmp(options->nvram, "-") == 0)
        return cli_usage_error(args, "--nvram takes a file, which it both reads and writes");
    options->raw = cli_has(args, "raw");
    options->turbo = cli_has(args, "turbo");
    options->scripted = cli_has(args, "command") || options->script;
    bool reads_input = !options->scripted || cli_has(args, "interactive") ||
                       (cli_has(args, "debug") && isatty(STDIN_FILENO));
    options->interactive = reads_input && isatty(STDIN_FILENO);
    options->raw_pipe = reads_input && options->raw && !options->interactive;
    if (cli_has(args, "interactive") && !options->interactive && !options->raw)
        return cli_usage_error(args, "--interactive needs a terminal on standard input, or --raw");
    emulation->terminal = options->interactive && isatty(STDOUT_FILENO) && !options->raw;
    emulation->window = cli_has(args, "window");
    emulation->wav = cli_value(args, "wav");
    emulation->serial_b = cli_value(args, "serial-b");
    return CLI_DONE;
}
