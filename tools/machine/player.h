/*
 * Drives an emulation with no one at the keyboard: from -c lines, a script or a pipe. Each function
 * returns false if the run must end, leaving the exit code in `status`.
 */
#ifndef TOOLS_MACHINE_PLAYER_H
#define TOOLS_MACHINE_PLAYER_H

#include "tools/machine/emulation.h"
#include "tools/machine/script.h"

/* Start with all but `emulation` zeroed. */
struct player {
    struct emulation *emulation;
    int status;
    double limit;            /* seconds of machine time that one wait may take; 0 for any */
    bool settled;            /* the guest has had its chance to act on the last input */
    const char *script_path; /* with `step`, for messages */
    const struct step *step;
};

/* Types a line and Enter. */
bool player_type_line(struct player *player, const char *line);

bool player_run_script(struct player *player, const struct script *script, const char *path);

/* Types standard input, reading it only as the guest wants it, and then finishes. */
bool player_type_stdin(struct player *player);

/* Lets the guest act on the last input, until it wants a key or halts. */
bool player_finish(struct player *player);

#endif
