#include "tools/serve/framer.h"

#include <string.h>

enum {
    EXCHANGES_TO_TRUST = 3,
    LONGEST_GLITCH = 4 /* bytes of noise, such as a reset may put on the line */
};

static struct asmdc_command describe(const struct framer *framer, uint8_t code)
{
    return asmdc_describe(framer->asmdc, code);
}

static bool is_write(struct asmdc_command command)
{
    return command.length > DZFS_SECTOR_SIZE;
}

/* How many bytes the unfinished command still lacks. */
static size_t missing(const struct framer *framer)
{
    return framer->length ? describe(framer, framer->command[0]).length - framer->length : 0;
}

/* What a run of bytes would be as commands. */
struct reading {
    bool whole; /* nothing but commands, and the last is complete */
    bool harmful, writes;
    unsigned replies;
    bool waits; /* the last has a reply */
};

static struct reading read_commands(const struct framer *framer, const uint8_t *bytes, size_t count)
{
    struct reading reading = {0};
    for (size_t at = 0; at < count;) {
        struct asmdc_command command = describe(framer, bytes[at]);
        if (command.length == 0 || command.length > count - at)
            return (struct reading){0};
        /* A whole write is too long to be the rest of another, or to come about by chance. */
        reading.writes |= is_write(command);
        reading.harmful |= command.harmful && !is_write(command);
        reading.replies += command.replies;
        reading.waits = command.replies;
        at += command.length;
    }
    reading.whole = true;
    return reading;
}

static void run_commands(struct framer *framer, const uint8_t *bytes, size_t count)
{
    for (size_t at = 0, length; at < count; at += length) {
        length = describe(framer, bytes[at]).length;
        framer->run(framer->context, bytes + at, length);
    }
}

static void abandon(struct framer *framer)
{
    if (framer->length && !framer->abandoned)
        framer->dropped(framer->context, framer->command[0], framer->length);
    framer->abandoned = framer->length > 0;
}

static void forget_command(struct framer *framer)
{
    framer->length = 0;
    framer->abandoned = false;
}

/* Takes the burst as the rest of the command, and whatever the machine sent after that. */
static void resume(struct framer *framer, size_t count, bool sure)
{
    size_t rest = missing(framer);
    struct asmdc_command command = describe(framer, framer->command[0]);
    if (command.harmful && !sure)
        abandon(framer);
    memcpy(framer->command + framer->length, framer->burst, rest);
    /* The machine would wait for ever for the answer to a read, however late that is. */
    if (command.harmful && framer->abandoned)
        asmdc_fail(framer->asmdc, framer->command[0]);
    else
        framer->run(framer->context, framer->command, command.length);
    forget_command(framer);
    framer->doubt = 0;
    run_commands(framer, framer->burst + rest, count - rest);
}

/* Takes the burst, from `start`, as new commands. More of the old one's data may yet come. */
static void restart(struct framer *framer, size_t start, size_t count, struct reading reading)
{
    abandon(framer);
    asmdc_resynchronise(framer->asmdc);
    framer->doubt = reading.writes ? 0 : framer->doubt - reading.waits;
    if (framer->doubt == 0)
        forget_command(framer);
    run_commands(framer, framer->burst + start, count - start);
}

/* Whether a machine that has started afresh would send this, and it is safe to take it so. */
static bool is_fresh_start(const struct framer *framer, struct reading reading)
{
    /* A machine waits for each reply, so more than one means data that looks like commands. */
    bool waits_in_turn = reading.replies == (unsigned)reading.waits;
    return reading.whole && !reading.harmful && (waits_in_turn || !framer->length);
}

static void judge_burst(struct framer *framer, size_t count)
{
    const uint8_t *burst = framer->burst;
    size_t rest = missing(framer), start = 0;
    while (start < count && describe(framer, burst[start]).length == 0)
        start++;
    struct reading fresh = read_commands(framer, burst + start, count - start);
    bool may_be_fresh =
        start < count && is_fresh_start(framer, fresh) && (!rest || start <= LONGEST_GLITCH);
    bool may_be_rest =
        rest && count >= rest && read_commands(framer, burst + rest, count - rest).whole;
    /* A machine asks for the status after a write, and a reset one starts with a single byte. */
    bool bare = count == rest && (rest == 1 || is_write(describe(framer, framer->command[0])));
    bool restarted = framer->doubt < EXCHANGES_TO_TRUST;

    if (may_be_rest && !(may_be_fresh && (bare || restarted))) {
        resume(framer, count, !may_be_fresh && (count > rest || rest > LONGEST_GLITCH));
    } else if (may_be_fresh) {
        restart(framer, start, count, fresh);
    } else if (count < rest) {
        memcpy(framer->command + framer->length, burst, count);
        framer->length += count;
        framer->doubt = EXCHANGES_TO_TRUST;
    } else {
        abandon(framer);
        if (framer->length)
            asmdc_fail(framer->asmdc, framer->command[0]);
        forget_command(framer);
        framer->doubt = EXCHANGES_TO_TRUST;
        /* If it ends in a question, the machine is probably waiting for the answer. */
        struct reading last = read_commands(framer, burst + count - 1, 1);
        bool asked = last.waits && !last.harmful;
        framer->ignored(framer->context, count - asked);
        if (asked)
            run_commands(framer, burst + count - 1, 1);
    }
}

void framer_receive(struct framer *framer, uint8_t byte)
{
    if (!framer->doubt) {
        /* One byte erases a floppy, so that command must be followed by silence to count. */
        bool awaits_silence = framer->length && !missing(framer);
        if (awaits_silence || (!framer->length && describe(framer, byte).length == 0)) {
            memcpy(framer->burst, framer->command, framer->burst_length = framer->length);
            forget_command(framer);
            framer->doubt = EXCHANGES_TO_TRUST;
        }
    }
    if (framer->doubt) {
        if (framer->burst_length < sizeof framer->burst)
            framer->burst[framer->burst_length] = byte;
        framer->burst_length++;
        return;
    }
    framer->command[framer->length++] = byte;
    struct asmdc_command command = describe(framer, framer->command[0]);
    if (!missing(framer) && !(command.harmful && command.replies)) {
        forget_command(framer);
        framer->run(framer->context, framer->command, command.length);
    }
}

void framer_pause(struct framer *framer)
{
    size_t count = framer->burst_length;
    framer->burst_length = 0;
    if (count > sizeof framer->burst) {
        abandon(framer);
        forget_command(framer);
        framer->ignored(framer->context, count);
    } else if (count) {
        judge_burst(framer, count);
    } else if (framer->length && !missing(framer)) {
        run_commands(framer, framer->command, framer->length);
        forget_command(framer);
    } else if (framer->length && !framer->doubt) {
        framer->doubt = EXCHANGES_TO_TRUST;
    }
}

void framer_stall(struct framer *framer)
{
    abandon(framer);
    asmdc_resynchronise(framer->asmdc);
}
