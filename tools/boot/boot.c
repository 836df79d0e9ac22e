/* dzfs boot: run a ROM against disk images, at a terminal or unattended. */
#include "tools/boot/commands.h"
#include "tools/boot/interactive.h"
#include "tools/boot/run/scratch.h"
#include "tools/boot/session.h"
#include "tools/host/signals.h"

static int check_operands(const struct cli_args *args)
{
    for (size_t i = 0; i < args->operand_count; i++) {
        const char *release = firmware_release_at(args->operands[i]);
        if (release)
            return cli_usage_error(args, "%s is the %s ROM, not a disk; did you mean --rom?",
                                   args->operands[i], release);
    }
    return CLI_DONE;
}

static int run(const struct cli_args *args)
{
    struct session session;
    struct scratch scratch = {0};
    int status = session_prepare(&session, args);
    if (status == CLI_DONE)
        status = check_operands(args);
    if (status == CLI_DONE)
        status = scratch_open_operands(&scratch, &session.disks, args);
    if (status == CLI_DONE)
        status = session_start(&session);
    if (status == CLI_DONE && session.options.interactive)
        interactive_greet(&session.firmware, &session.options);
    if (status == CLI_DONE)
        status = session_drive(&session);
    status = scratch_end(&scratch, session_end(&session, status));
    signals_obey();
    return status;
}

const struct cli_command boot_command = {
    .name = "boot",
    .operands = "[IMAGE... | FOLDER]",
    .summary = "run the machine, with these disks",
    .options =
        (const struct cli_option[]){
            FIRMWARE_OPTIONS, DISKS_OPTIONS, FOLDER_OPTIONS, SESSION_OPTIONS, {0}},
    .max_operands = CLI_ANY,
    .run = run,
};
