/* How a command describes itself, and how it reads its parsed command line. */
#ifndef TOOLS_CLI_COMMAND_H
#define TOOLS_CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Exit codes. fsck has its own, from fsck(8). */
enum {
    CLI_DONE = 0,
    CLI_FAILED = 1,
    CLI_USAGE = 2,
    CLI_TIMED_OUT = 124
};

/* A command's `max_operands` when it takes any number. */
#define CLI_ANY SIZE_MAX

struct cli_option {
    const char *name;  /* the long spelling, without dashes; NULL ends a list */
    char letter;       /* the short spelling, or 0 */
    const char *value; /* what --help calls its value, or NULL for a plain flag */
    const char *help;
};

struct cli_args;

struct cli_command {
    const char *name;
    const char *operands;             /* as --help shows them: "IMAGE [PATTERN...]" */
    const char *summary;              /* one line, lower case, no full stop */
    const struct cli_option *options; /* --help is implied */
    size_t min_operands;
    size_t max_operands;
    int usage_status;  /* the exit code of a usage error, if not CLI_USAGE */
    int output_status; /* the exit code when stdout cannot be written, if not CLI_FAILED */
    int (*run)(const struct cli_args *args); /* returns the exit code */
};

/* One option as it was given. */
struct cli_given {
    const struct cli_option *option;
    const char *value; /* "" for a plain flag */
};

struct cli_args {
    const struct cli_command *command;
    const char *invoked_as; /* "dzfs ls", or "fsck.dzfs" */
    const char **operands;
    size_t operand_count;
    struct cli_given *given; /* in command-line order */
    size_t given_count;
};

/*
 * Parses argv[1..] for `command`, answers --help and usage errors, and otherwise runs it. Options
 * may come before or after operands. Returns the exit code, which reflects a failed stdout too.
 */
int cli_run(const struct cli_command *command, const char *invoked_as, int argc, char **argv);

/* Whether the option with this long name was given. */
bool cli_has(const struct cli_args *args, const char *name);

/* The last value given for an option, or NULL. */
const char *cli_value(const struct cli_args *args, const char *name);

/* Each value of a repeated option in turn, then NULL. Start `*cursor` at 0. */
const char *cli_next_value(const struct cli_args *args, const char *name, size_t *cursor);

/*
 * Reads an option as a decimal number from `min` to `max`, leaving `*number` alone if it was not
 * given. Returns false after reporting a usage error.
 */
bool cli_number(const struct cli_args *args, const char *name, uint32_t min, uint32_t max,
                uint32_t *number);

/* Reports a usage error, with a pointer to --help, and returns the exit code for it. */
int cli_usage_error(const struct cli_args *args, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
