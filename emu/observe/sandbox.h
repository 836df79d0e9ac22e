/*
 * A throwaway copy of a machine, for trying out what a guest will do. It has no disks and reaches
 * nothing on the host; what the guest would have shown or stored is only noted.
 */
#ifndef EMU_OBSERVE_SANDBOX_H
#define EMU_OBSERVE_SANDBOX_H

#include "emu/machine.h"

/* The copy points back here, so do not move this while the copy runs. */
struct sandbox {
    struct machine *machine;
    const struct machine *original;
    /* The host's clock ignores machine time, so the copy's must be moved on as the copy runs. */
    bool wall_clock;

    /* Since sandbox_load(): */
    bool new_line;
    bool transferred;    /* it used a disk, or sent on the second serial line */
    uint64_t printed[4]; /* a bit for each byte value */
};

/* False if memory ran out. */
bool sandbox_init(struct sandbox *sandbox, const struct machine *original);
void sandbox_free(struct sandbox *sandbox);

/* Makes the copy the same as `original`, which must not run while the copy does. */
void sandbox_load(struct sandbox *sandbox, const struct machine *original);

/* Whether the guest has crashed, or has asked for what only the original has. */
static inline bool sandbox_cannot_go_on(const struct sandbox *sandbox)
{
    return sandbox->transferred || sandbox->machine->stop != MACHINE_RUNNING;
}

/* Whether the guest has done what no waiting loop does, however it blinks or counts. */
static inline bool sandbox_made_progress(const struct sandbox *sandbox)
{
    return sandbox->new_line || sandbox_cannot_go_on(sandbox);
}

#endif
