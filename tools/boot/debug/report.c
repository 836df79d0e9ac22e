#include "tools/boot/debug/report.h"

#include "tools/cli/output.h"

bool step_fail(struct player *player, const char *subject, const char *format, ...)
{
    char cause[512];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);

    console_break(&player->emulation->console);
    if (player->step)
        cli_error("%s:%u: %s: %s", player->script_path, player->step->line, subject, cause);
    else
        cli_error("%s: %s", subject, cause);
    player->status = CLI_FAILED;
    return false;
}
