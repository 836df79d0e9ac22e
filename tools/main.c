/* The dzfs program: picks a command by the first argument, or by the name of a link to it. */
#include "tools/cli/command.h"
#include "tools/cli/output.h"
#include "tools/commands.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const struct cli_command *find_command(const char *name)
{
    for (const struct cli_command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return *command;
    return NULL;
}

static void print_overview(FILE *stream)
{
    fputs("Usage: dzfs COMMAND [OPTION...] [OPERAND...]\n"
          "Format, fill, mount and boot DZFS disks for the dastaZ80.\n\n",
          stream);
    for (const struct cli_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    fputs(
        "\n'dzfs COMMAND --help' lists a command's options; 'dzfs --version' shows the version.\n",
        stream);
}

static int run_by_name(const char *name, int argc, char **argv)
{
    const struct cli_command *command = find_command(name);
    if (!command && (strcmp(name, "umount") == 0 || strcmp(name, "unmount") == 0)) {
        cli_error("to unmount a disk, use 'fusermount3 -u DIR'");
        return CLI_USAGE;
    }
    if (!command) {
        cli_error("unknown command '%s'; 'dzfs --help' lists them", name);
        return CLI_USAGE;
    }
    char invoked_as[32];
    snprintf(invoked_as, sizeof invoked_as, "dzfs %s", command->name);
    return cli_run(command, invoked_as, argc, argv);
}

/*
 * If stdout were closed, an image could be opened as descriptor 1, and messages would be written
 * into it. So /dev/null takes the place of each closed stream, opened so that using it still fails.
 */
static bool occupy_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    return true;
}

int main(int argc, char **argv)
{
    if (!occupy_closed_streams())
        return CLI_FAILED;
    /* A file-size limit should fail a write, which is reported, not kill us half-way through. */
    signal(SIGXFSZ, SIG_IGN);
    /* One write a line, so that the messages of commands run side by side do not mingle. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

    const char *program = argc > 0 ? basename(argv[0]) : "";
    for (const struct helper *helper = helpers; helper->program; helper++)
        if (strcmp(helper->program, program) == 0)
            return cli_run(helper->command, program, argc, argv);

    if (argc < 2) {
        print_overview(stderr);
        return CLI_USAGE;
    }
    const char *word = argv[1];
    if (strcmp(word, "help") == 0 && argc > 2)
        return run_by_name(argv[2], 2, (char *[]){argv[2], "--help", NULL});
    if (strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        print_overview(stdout);
    else if (strcmp(word, "--version") == 0)
        puts("dzfs " DZFS_VERSION);
    else
        return run_by_name(word, argc - 1, argv + 1);
    return cli_flush_output() ? CLI_DONE : CLI_FAILED;
}
