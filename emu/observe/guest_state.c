#include "emu/observe/guest_state.h"

const char *guest_state_text(enum guest_state state)
{
    static const char *const texts[] = {
        [GUEST_BUSY] = "was still running",
        [GUEST_WANTS_KEY] = "is waiting for a key",
        [GUEST_HALTED] = "halted",
        [GUEST_STOPPED] = "is stopped",
        [GUEST_RESTARTED] = "crashed: it ran into the ROM's start-up code",
        [GUEST_RAN_AWAY] = "crashed: it ran off the end of memory",
        [GUEST_ASTRAY] = "crashed: it is running through empty memory",
        [GUEST_IN_ROM_COPY] =
            "crashed: it jumped into the copy of the ROM left in memory at start-up",
        [GUEST_IN_ROM_GAP] = "crashed: it jumped into an unused part of the ROM",
        [GUEST_UNLOADED] = "crashed: it is executing memory that was never loaded or written",
        [GUEST_STUCK] = "hung in a loop that nothing ends",
    };
    return texts[state];
}
