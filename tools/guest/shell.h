/* A booted dzOS, or the built-in ROM, to which the host gives commands as a user would. */
#ifndef TOOLS_GUEST_SHELL_H
#define TOOLS_GUEST_SHELL_H

#include "emu/observe/driver.h"
#include "tools/guest/console.h"
#include "tools/guest/firmware.h"

enum {
    SHELL_REASON_SIZE = 500,
    /* Twice what the slowest real command takes, and long enough for the driver to see a hang. */
    SHELL_COMMAND_SECONDS = 2 * DRIVER_STUCK_SECONDS
};

struct shell {
    struct machine *machine; /* it points back at this struct, which must therefore not move */
    struct driver driver;
    struct console console; /* holds the output of the last command */
    enum guest_state state;
    uint64_t tstates; /* spent in all commands, and in booting */
};

/*
 * Boots with `disk` as the only one, and a clock that stands still. False if memory ran out;
 * `state` says if the ROM reached its prompt. Call shell_free() either way.
 */
bool shell_boot(struct shell *shell, const struct firmware *firmware, struct dzfs_device *disk);

/* Makes another shell in the same state, for another thread. It is freed the same way. */
bool shell_clone(struct shell *shell, const struct shell *original);

/* Puts a clone back in its original's state, whatever has happened to it. */
void shell_rewind(struct shell *shell, const struct shell *original);

/* Types keys. True if the guest then wants another; if not, `reason` says what it did instead. */
bool shell_type(struct shell *shell, const char *keys, char reason[SHELL_REASON_SIZE]);

/* Formats a reason, and returns false. */
bool shell_fail(char reason[SHELL_REASON_SIZE], const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, quoting the first line that the guest printed after the echo of what was typed. */
bool shell_fail_quoting(const struct shell *shell, char reason[SHELL_REASON_SIZE],
                        const char *lead);

void shell_free(struct shell *shell);

#endif
