#include "emu/observe/history.h"

#include "emu/board.h"

#include <errno.h>
#include <string.h>

enum {
    /* Quick to replay, and all the copies together reach back past the start of a hang. */
    COPY_INTERVAL = 16 * 1024 * 1024,
    MEMORY_LIMIT = 8 * 1024 * 1024 /* a board with much memory gets fewer copies */
};

/* Recording */

static void record_in_last_period(struct history *history)
{
    struct machine *machine = history->machine;
    machine->journal = &history->periods[history->count - 1].journal;
    machine->drives.journal = journal_add_transfer;
    machine->drives.journal_context = machine->journal;
}

/* Starts the last period again, from now. */
static void renew_last_period(struct history *history)
{
    struct history_period *period = &history->periods[history->count - 1];
    journal_clear(&period->journal);
    machine_copy(period->start, history->machine);
    record_in_last_period(history);
}

static void add_period(struct history *history)
{
    struct history_period *periods = history->periods;
    unsigned count = history->count;
    bool has_room = count < HISTORY_COPIES && count * history->machine->board->size < MEMORY_LIMIT;
    if (has_room && !periods[count].start)
        periods[count].start = machine_clone(history->machine);
    if (has_room && periods[count].start) {
        history->count++;
    } else {
        struct history_period oldest = periods[0];
        memmove(periods, periods + 1, (count - 1) * sizeof *periods);
        periods[count - 1] = oldest;
    }
    renew_last_period(history);
}

bool history_start(struct history *history, struct machine *machine)
{
    *history = (struct history){.replay = machine_clone(machine),
                                .periods[0].start = machine_clone(machine)};
    if (!history->replay || !history->periods[0].start)
        return false;
    history_restart(history, machine);
    return true;
}

void history_free(struct history *history)
{
    for (unsigned i = 0; i < HISTORY_COPIES; i++) {
        machine_destroy(history->periods[i].start);
        journal_clear(&history->periods[i].journal);
    }
    machine_destroy(history->replay);
    *history = (struct history){0};
}

void history_restart(struct history *history, struct machine *machine)
{
    history->machine = machine;
    history->count = 1;
    renew_last_period(history);
}

uint64_t history_time(const struct history *history, unsigned period)
{
    return (period < history->count ? history->periods[period].start : history->machine)
        ->cpu.tstates;
}

static uint64_t age_of_last_copy(const struct history *history)
{
    return history->machine->cpu.tstates - history_time(history, history->count - 1);
}

void history_note_change(struct history *history)
{
    if (age_of_last_copy(history) > 0)
        add_period(history);
    else
        renew_last_period(history);
}

void history_update(struct history *history)
{
    if (age_of_last_copy(history) >= COPY_INTERVAL)
        add_period(history);
}

/* The replay's host, which answers from the journal */

static const struct journal_list *list_of(const struct history *history, enum journal_kind kind)
{
    return &history->periods[history->replaying].journal.lists[kind];
}

static uint64_t next_due(const struct history *history, enum journal_kind kind)
{
    const struct journal_list *list = list_of(history, kind);
    size_t next = history->taken[kind];
    return next < list->count ? list->entries[next].time : MACHINE_NEVER;
}

/* The next entry of a kind, or NULL if it is not yet due. */
static const struct journal_entry *take(struct history *history, enum journal_kind kind)
{
    const struct journal_list *list = list_of(history, kind);
    size_t *next = &history->taken[kind];
    if (*next == list->count || list->entries[*next].time > history->replay->cpu.tstates)
        return NULL;
    return &list->entries[(*next)++];
}

static int64_t replay_clock(void *context, uint64_t uptime)
{
    (void)uptime;
    struct history *history = context;
    for (const struct journal_entry *entry; (entry = take(history, JOURNAL_CLOCK));)
        history->clock = entry->value;
    return history->clock;
}

static void replay_link_send(void *context, uint8_t byte)
{
    (void)context;
    (void)byte;
}

static int replay_link_receive(void *context)
{
    const struct journal_entry *entry = take(context, JOURNAL_LINK);
    return entry ? (int)entry->value : -1;
}

static int replay_transfer(void *context, uint8_t *data, int error)
{
    (void)error;
    const struct journal_entry *entry = take(context, JOURNAL_TRANSFER);
    if (entry && entry->sector && data)
        memcpy(data, entry->sector, DZFS_SECTOR_SIZE);
    return entry ? (int)entry->value : -EIO;
}

/* Replaying */

static void enter_period(struct history *history, unsigned period)
{
    struct machine *replay = history->replay;
    machine_copy(replay, history->periods[period].start);
    bool linked = replay->host.link_send != NULL;
    machine_isolate(replay);
    replay->host = (struct machine_host){.context = history,
                                         .now = replay_clock,
                                         .link_send = linked ? replay_link_send : NULL,
                                         .link_receive = linked ? replay_link_receive : NULL};
    replay->drives.journal = replay_transfer;
    replay->drives.journal_context = history;
    replay->stop = MACHINE_RUNNING;
    history->replaying = period;
    memset(history->taken, 0, sizeof history->taken);
}

static uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* At a period's end, moves into the next. False if the replay has not ended as the machine did. */
static bool leave_period(struct history *history)
{
    struct machine *replay = history->replay;
    unsigned next = history->replaying + 1;
    if (replay->cpu.tstates != history_time(history, next))
        return false;
    if (next == history->count)
        return memcmp(&replay->cpu.regs, &history->machine->cpu.regs, sizeof replay->cpu.regs) == 0;
    struct machine_observer observer = replay->observer;
    enter_period(history, next);
    replay->observer = observer;
    return true;
}

bool history_replay(struct history *history, uint64_t deadline)
{
    struct machine *replay = history->replay;
    deadline = earlier(deadline, history->machine->cpu.tstates);
    bool paused = false;
    while (!paused && replay->cpu.tstates < deadline) {
        if (history->periods[history->replaying].journal.incomplete)
            return false;
        for (const struct journal_entry *key; (key = take(history, JOURNAL_KEY));)
            machine_press(replay, (uint8_t)key->value);
        uint64_t end = history_time(history, history->replaying + 1);
        machine_run(replay, earlier(earlier(deadline, end), next_due(history, JOURNAL_KEY)));
        paused = replay->stop == MACHINE_PAUSED;
        if (replay->cpu.tstates >= end && !leave_period(history))
            return false;
        replay->stop = paused ? MACHINE_PAUSED : MACHINE_RUNNING;
    }
    return true;
}

bool history_seek(struct history *history, uint64_t time)
{
    unsigned period = history->count - 1;
    while (period > 0 && history_time(history, period) > time)
        period--;
    enter_period(history, period);
    return history_replay(history, time);
}

void history_rewind(struct history *history)
{
    struct machine *machine = history->machine, *replay = history->replay;
    replay->host = machine->host;
    replay->drives = machine->drives;
    replay->observer = machine->observer;
    replay->stop = MACHINE_RUNNING;
    replay->restarted = false; /* that was reported the first time */
    machine_copy(machine, replay);
    history->count = history->replaying + 1;
    history_note_change(history);
}
