#include "tools/cli/command.h"

#include "tools/cli/output.h"

#include <assert.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_OPTIONS = 64,
    OPERAND = 1,       /* what getopt returns for an operand */
    FIRST_LONG = 0x100 /* getopt returns this plus the index of a long option */
};

static const struct cli_option help_option = {"help", 'h', NULL, "show this help"};

/* A command's options, then --help, in the forms that getopt wants. */
struct syntax {
    const struct cli_option *options[MAX_OPTIONS];
    size_t count;
    struct option longs[MAX_OPTIONS + 1];
    char shorts[2 * MAX_OPTIONS + 3];
};

static void add_option(struct syntax *syntax, const struct cli_option *option)
{
    assert(syntax->count < MAX_OPTIONS);
    syntax->options[syntax->count] = option;
    syntax->longs[syntax->count] =
        (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                        FIRST_LONG + (int)syntax->count};
    syntax->count++;
    if (option->letter) {
        char *end = strchr(syntax->shorts, '\0');
        end[0] = option->letter;
        end[1] = option->value ? ':' : '\0';
    }
}

static const struct cli_option *option_for(const struct syntax *syntax, int code)
{
    if (code >= FIRST_LONG)
        return syntax->options[code - FIRST_LONG];
    for (size_t i = 0; i < syntax->count; i++)
        if (code != 0 && syntax->options[i]->letter == code)
            return syntax->options[i];
    return NULL;
}

static void print_help(const struct cli_args *args, const struct syntax *syntax)
{
    const struct cli_command *command = args->command;
    printf("Usage: %s [OPTION...] %s\n", args->invoked_as, command->operands);
    printf("%c%s.\n\n", command->summary[0] - 'a' + 'A', command->summary + 1);
    for (size_t i = 0; i < syntax->count; i++) {
        const struct cli_option *option = syntax->options[i];
        char spelling[64];
        snprintf(spelling, sizeof spelling, "--%s %s", option->name,
                 option->value ? option->value : "");
        if (option->letter)
            printf("  -%c, %-20s %s\n", option->letter, spelling, option->help);
        else
            printf("      %-20s %s\n", spelling, option->help);
    }
}

/* We refuse getopt's abbreviations: a later option could make one in a script ambiguous. */
static bool is_abbreviated(const char *word, const struct cli_option *option)
{
    return strncmp(word, "--", 2) == 0 && strcspn(word + 2, "=") != strlen(option->name);
}

static int parse(struct cli_args *args, const struct syntax *syntax, int argc, char **argv)
{
    optind = 0;
    for (;;) {
        const char *word = argv[optind ? optind : 1];
        int code = getopt_long(argc, argv, syntax->shorts, syntax->longs, NULL);
        if (code == -1)
            break;
        if (code == OPERAND) {
            args->operands[args->operand_count++] = optarg;
            continue;
        }
        if (code == ':')
            return cli_usage_error(args, "%s needs a value", word);
        const struct cli_option *option = option_for(syntax, code);
        if (!option || is_abbreviated(word, option))
            return cli_usage_error(args, "unknown option %s", word);
        args->given[args->given_count++] = (struct cli_given){option, option->value ? optarg : ""};
    }
    while (optind < argc)
        args->operands[args->operand_count++] = argv[optind++];
    return CLI_DONE;
}

static int parse_and_run(struct cli_args *args, int argc, char **argv)
{
    const struct cli_command *command = args->command;
    /* "-" keeps operands in place, and ":" leaves the error messages to us. */
    struct syntax syntax = {.shorts = "-:"};
    for (const struct cli_option *option = command->options; option && option->name; option++)
        add_option(&syntax, option);
    add_option(&syntax, &help_option);

    int status = parse(args, &syntax, argc, argv);
    if (status != CLI_DONE)
        return status;
    if (cli_has(args, help_option.name)) {
        print_help(args, &syntax);
        return CLI_DONE;
    }
    if (args->operand_count < command->min_operands)
        return cli_usage_error(args, "expected %s", command->operands);
    if (args->operand_count > command->max_operands)
        return cli_usage_error(args, "unexpected operand %s",
                               args->operands[command->max_operands]);
    return command->run(args);
}

int cli_run(const struct cli_command *command, const char *invoked_as, int argc, char **argv)
{
    /* A word such as -la holds several options, but never more than it has characters. */
    size_t room = 1;
    for (int i = 1; i < argc; i++)
        room += strlen(argv[i]) + 1;
    struct cli_args args = {
        .command = command,
        .invoked_as = invoked_as,
        .operands = calloc((size_t)argc + 1, sizeof *args.operands),
        .given = calloc(room, sizeof *args.given),
    };
    int status = CLI_FAILED;
    if (args.operands && args.given)
        status = parse_and_run(&args, argc, argv);
    else
        cli_error("out of memory");
    free(args.operands);
    free(args.given);

    if (!cli_flush_output())
        return command->output_status ? command->output_status : CLI_FAILED;
    return status;
}

const char *cli_next_value(const struct cli_args *args, const char *name, size_t *cursor)
{
    while (*cursor < args->given_count) {
        const struct cli_given *given = &args->given[(*cursor)++];
        if (strcmp(given->option->name, name) == 0)
            return given->value;
    }
    return NULL;
}

const char *cli_value(const struct cli_args *args, const char *name)
{
    const char *last = NULL;
    size_t cursor = 0;
    for (const char *value; (value = cli_next_value(args, name, &cursor));)
        last = value;
    return last;
}

bool cli_has(const struct cli_args *args, const char *name)
{
    return cli_value(args, name) != NULL;
}

bool cli_number(const struct cli_args *args, const char *name, uint32_t min, uint32_t max,
                uint32_t *number)
{
    const char *text = cli_value(args, name);
    if (!text)
        return true;
    char *end;
    errno = 0;
    uintmax_t value = strtoumax(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || errno || value < min || value > max) {
        cli_usage_error(args, "--%s takes a number from %" PRIu32 " to %" PRIu32 ", not '%s'", name,
                        min, max, text);
        return false;
    }
    *number = (uint32_t)value;
    return true;
}

int cli_usage_error(const struct cli_args *args, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    cli_report("", format, values);
    va_end(values);
    fprintf(stderr, "Try '%s --help'.\n", args->invoked_as);
    return args->command->usage_status ? args->command->usage_status : CLI_USAGE;
}
