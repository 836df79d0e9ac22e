#include "tools/guest/shell.h"

#include <stdarg.h>
#include <string.h>

enum {
    START_OF_2024 = 1704067200
};

static void print(void *context, uint8_t byte)
{
    console_put(&((struct shell *)context)->console, byte);
}

static int64_t now(void *context, uint64_t uptime)
{
    (void)context;
    (void)uptime;
    return START_OF_2024;
}

bool shell_boot(struct shell *shell, const struct firmware *firmware, struct dzfs_device *disk)
{
    struct machine_host host = {.context = shell, .print = print, .now = now};
    struct drives drives = {.units[DRIVE_FIRST_IMAGE] = {disk, "disk.img"}};
    *shell = (struct shell){.machine = machine_create(firmware->board, firmware->bytes,
                                                      firmware->size, &host, &drives)};
    if (!shell->machine || !driver_init(&shell->driver, shell->machine))
        return false;
    char reason[SHELL_REASON_SIZE];
    shell_type(shell, "", reason);
    return true;
}

bool shell_clone(struct shell *shell, const struct shell *original)
{
    *shell = (struct shell){.machine = machine_clone(original->machine)};
    if (!shell->machine || !driver_init(&shell->driver, shell->machine))
        return false;
    shell_rewind(shell, original);
    return true;
}

void shell_rewind(struct shell *shell, const struct shell *original)
{
    machine_copy(shell->machine, original->machine);
    shell->machine->host.context = shell;
    shell->state = original->state;
    driver_restart(&shell->driver);
}

bool shell_type(struct shell *shell, const char *keys, char reason[SHELL_REASON_SIZE])
{
    const struct machine *machine = shell->machine;
    uint64_t start = machine->cpu.tstates;
    console_clear(&shell->console);
    shell->state = driver_type(&shell->driver, keys,
                               start + (uint64_t)SHELL_COMMAND_SECONDS * machine->clock_hz);
    shell->tstates += machine->cpu.tstates - start;
    if (shell->state == GUEST_BUSY)
        return shell_fail(reason, "the guest hung: it was still running after %d seconds",
                          SHELL_COMMAND_SECONDS);
    return shell->state == GUEST_WANTS_KEY ||
           shell_fail(reason, "the guest %s", guest_state_text(shell->state));
}

bool shell_fail(char reason[SHELL_REASON_SIZE], const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(reason, SHELL_REASON_SIZE, format, values);
    va_end(values);
    return false;
}

bool shell_fail_quoting(const struct shell *shell, char reason[SHELL_REASON_SIZE], const char *lead)
{
    const char *line = console_text(&shell->console);
    line += strcspn(line, "\n");
    line += strspn(line, "\n ");
    size_t length = strcspn(line, "\n");
    return shell_fail(reason, "%s \"%.*s\"", lead, length < 100 ? (int)length : 100, line);
}

void shell_free(struct shell *shell)
{
    console_free(&shell->console);
    driver_free(&shell->driver);
    machine_destroy(shell->machine);
}
