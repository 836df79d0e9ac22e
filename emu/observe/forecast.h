/*
 * Tells a loop that waits for a key from one that works and checks for a key on the side. Nothing
 * in a short look can, since both may count, print or read a clock. So this runs a copy of the
 * machine ahead, and remembers the loops that turn out to wait. driver.h states the rule.
 */
#ifndef EMU_OBSERVE_FORECAST_H
#define EMU_OBSERVE_FORECAST_H

#include "emu/observe/watch.h"

enum {
    FORECAST_SAMPLES = 12
};

/* Start with it zeroed. */
struct forecast {
    struct footprint waiting; /* of the loops found to wait */
    double patience;          /* the least under which any of them was */

    struct footprint samples[FORECAST_SAMPLES], late; /* scratch */
};

struct forecast_request {
    const struct machine *machine;
    struct sandbox *sandbox; /* scratch */
    const struct key_cells *cells;
    double patience;         /* in seconds of machine time */
    bool spot_break_checks;  /* a loop that computes, and ignores ordinary keys, does not wait */
    bool (*cancelled)(void); /* may be NULL */
};

/*
 * Adds to `waiting` the loop that the guest is in, or is about to settle in, if that loop waits.
 * Returns the T-state count before which the guest will not be in one that does.
 */
uint64_t forecast_make(struct forecast *forecast, const struct forecast_request *request);

/* The loops known to wait under this much patience, or NULL if there are none. */
const struct footprint *forecast_known(const struct forecast *forecast, double patience);

#endif
