/* What a guest is doing when a run returns. */
#ifndef EMU_OBSERVE_GUEST_STATE_H
#define EMU_OBSERVE_GUEST_STATE_H

#include <stdbool.h>

enum guest_state {
    GUEST_BUSY, /* when time ran out */
    GUEST_WANTS_KEY,
    GUEST_HALTED,
    GUEST_STOPPED,   /* by the debugger */
    GUEST_RESTARTED, /* this and the rest are crashes */
    GUEST_RAN_AWAY,
    GUEST_ASTRAY,
    GUEST_IN_ROM_COPY,
    GUEST_IN_ROM_GAP,
    GUEST_UNLOADED,
    GUEST_STUCK
};

static inline bool guest_crashed(enum guest_state state)
{
    return state >= GUEST_RESTARTED;
}

/* What the guest did, to follow "the guest". */
const char *guest_state_text(enum guest_state state);

#endif
