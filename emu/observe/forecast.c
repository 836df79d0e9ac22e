#include "emu/observe/forecast.h"

#include <string.h>

enum {
    SAMPLE_TSTATES = 32000,
    LATE_SAMPLES = 8,
    LAST_TIMELY_SAMPLE = FORECAST_SAMPLES - 3, /* an eighth of the way */
    TRIAL_SECONDS = 2,
    TRIAL_KEY_TSTATES = 3000,
    BREAK_CHECK_SECONDS = 8 /* until a loop that ignored keys is tried again */
};

/* A loop that counts its polls in a byte repeats itself within this time. */
static const double search_seconds = 0.5;
/* The longest that a waiting loop may take to poll. */
static const double slowest_lap_seconds = 1.1;

static uint64_t tstates(const struct forecast_request *request, double seconds)
{
    return (uint64_t)(seconds * request->machine->clock_hz);
}

static uint64_t sandbox_time(const struct forecast_request *request)
{
    return request->sandbox->machine->cpu.tstates;
}

/* Runs the copy until `deadline`. False if it made progress first. */
static bool stays_quiet(const struct forecast_request *request, uint64_t deadline)
{
    struct machine *copy = request->sandbox->machine;
    while (!sandbox_made_progress(request->sandbox) &&
           !(request->cancelled && request->cancelled())) {
        if (copy->cpu.tstates >= deadline)
            return true;
        uint64_t end = copy->cpu.tstates + machine_tick_length(copy);
        machine_run(copy, end < deadline ? end : deadline);
    }
    return false;
}

/* Adds two laps or more of the copy to a footprint. `known` may be NULL. */
static struct observation take_sample(const struct forecast_request *request,
                                      struct footprint *footprint, uint64_t length,
                                      const struct footprint *known)
{
    struct watch_plan plan = {.length = tstates(request, slowest_lap_seconds),
                              .polling_length = length,
                              .known = known,
                              .record = footprint};
    return watch(request->sandbox, request->cells, &plan);
}

/* Whether the copy, as just sampled, is polling in a loop that shows nothing. */
static bool is_looping(const struct forecast_request *request, const struct observation *seen)
{
    return (seen->lapped || seen->endless) && !sandbox_made_progress(request->sandbox);
}

static void remember(struct forecast *forecast, const struct footprint *loop, double patience)
{
    if (!forecast_known(forecast, patience) || footprint_is_crowded(&forecast->waiting))
        memset(&forecast->waiting, 0, sizeof forecast->waiting);
    footprint_merge(&forecast->waiting, loop);
    forecast->patience = patience;
}

/* Trying keys */

struct reaction {
    bool left_loop;
    uint64_t printed[4];
};

/* Types Enter and the printable keys at a copy, over and over. No Break key is among them. */
static struct reaction try_keys(const struct forecast_request *request)
{
    struct sandbox *sandbox = request->sandbox;
    sandbox_load(sandbox, request->machine);
    uint64_t end = sandbox_time(request) + tstates(request, TRIAL_SECONDS);
    for (uint8_t key = ' '; sandbox_time(request) < end; key = key < 0x7F ? key + 1 : ' ') {
        machine_press(sandbox->machine, key < 0x7F ? key : '\r');
        if (!stays_quiet(request, sandbox_time(request) + TRIAL_KEY_TSTATES))
            return (struct reaction){.left_loop = true};
    }
    /* Time to empty its buffer, since polls are hard to see while it takes keys from there. */
    stays_quiet(request, end + tstates(request, search_seconds));
    struct watch_plan plan = {.length = tstates(request, slowest_lap_seconds),
                              .polling_length = SAMPLE_TSTATES};
    struct observation seen = watch(sandbox, request->cells, &plan);
    struct reaction reaction = {.left_loop =
                                    !seen.polled || seen.endless || sandbox_made_progress(sandbox)};
    memcpy(reaction.printed, sandbox->printed, sizeof reaction.printed);
    return reaction;
}

/* Whether the keys made it do anything that the copy now in the sandbox has not done. */
static bool shows(const struct reaction *reaction, const struct sandbox *sandbox)
{
    bool shown = reaction->left_loop;
    for (size_t i = 0; i < sizeof reaction->printed / sizeof *reaction->printed; i++)
        shown |= (reaction->printed[i] & ~sandbox->printed[i]) != 0;
    return shown;
}

/* Leaving the guest alone */

/* Samples come at doubling times through the first half of a wait, and then evenly. */
static uint64_t sample_offset(unsigned index, uint64_t length)
{
    if (index >= FORECAST_SAMPLES)
        return length / 2 + length / 2 * (index - FORECAST_SAMPLES + 1) / LATE_SAMPLES;
    return index ? length >> (FORECAST_SAMPLES - index) : 0;
}

/* False if the copy stops polling, makes progress, or comes to a loop that needs no forecast. */
static bool sample_wait(struct forecast *forecast, const struct forecast_request *request,
                        uint64_t times[FORECAST_SAMPLES])
{
    const uint64_t start = sandbox_time(request), length = tstates(request, request->patience);
    const struct footprint *known = forecast_known(forecast, request->patience);
    memset(forecast->samples, 0, sizeof forecast->samples);
    memset(&forecast->late, 0, sizeof forecast->late);
    for (unsigned i = 0; i < FORECAST_SAMPLES + LATE_SAMPLES; i++) {
        if (!stays_quiet(request, start + sample_offset(i, length)))
            return false;
        struct footprint *footprint = &forecast->late;
        if (i < FORECAST_SAMPLES) {
            times[i] = sandbox_time(request);
            footprint = &forecast->samples[i];
        }
        /* A slow loop's last sample may have run past this one's turn. */
        bool is_last = i + 1 == FORECAST_SAMPLES + LATE_SAMPLES;
        if (i > 0 && !is_last && sandbox_time(request) > start + sample_offset(i + 1, length))
            continue;
        struct observation seen = take_sample(request, footprint, SAMPLE_TSTATES, known);
        if (!is_looping(request, &seen) || seen.endless || seen.familiar)
            return false;
    }
    return true;
}

static uint64_t leave_alone(struct forecast *forecast, const struct forecast_request *request,
                            const struct reaction *reaction)
{
    uint64_t times[FORECAST_SAMPLES];
    sandbox_load(request->sandbox, request->machine);
    if (!sample_wait(forecast, request, times) || !shows(reaction, request->sandbox))
        return sandbox_time(request);

    /*
     * Work may have ended in silence. The loop began with the first sample that is like the last.
     */
    unsigned first = 0;
    while (first < FORECAST_SAMPLES &&
           !footprint_code_within(&forecast->samples[first], &forecast->late))
        first++;
    if (first > LAST_TIMELY_SAMPLE)
        return times[first - 1];
    for (unsigned i = first; i < FORECAST_SAMPLES; i++)
        footprint_merge(&forecast->late, &forecast->samples[i]);
    remember(forecast, &forecast->late, request->patience);
    return times[first];
}

uint64_t forecast_make(struct forecast *forecast, const struct forecast_request *request)
{
    const uint64_t now = request->machine->cpu.tstates;
    struct sandbox *sandbox = request->sandbox;
    struct footprint *loop = &forecast->late;
    memset(loop, 0, sizeof *loop);
    sandbox_load(sandbox, request->machine);
    struct observation seen = take_sample(request, loop, SAMPLE_TSTATES, NULL);
    if (!is_looping(request, &seen))
        return sandbox_time(request);
    if (request->patience == 0) {
        remember(forecast, loop, 0);
        return now;
    }

    struct reaction reaction = {.left_loop = true};
    if (request->spot_break_checks && !seen.idles) {
        reaction = try_keys(request);
        sandbox_load(sandbox, request->machine);
        if (!shows(&reaction, sandbox))
            return now + tstates(request, BREAK_CHECK_SECONDS);
    }

    seen = take_sample(request, loop, tstates(request, search_seconds), NULL);
    if (!is_looping(request, &seen))
        return sandbox_time(request);
    if (!seen.endless)
        return leave_alone(forecast, request, &reaction);
    memset(loop, 0, sizeof *loop);
    take_sample(request, loop, tstates(request, search_seconds), NULL);
    remember(forecast, loop, request->patience);
    return now;
}

const struct footprint *forecast_known(const struct forecast *forecast, double patience)
{
    return patience <= forecast->patience ? &forecast->waiting : NULL;
}
