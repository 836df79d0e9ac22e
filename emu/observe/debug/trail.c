#include "emu/observe/debug/trail.h"

#include "emu/board.h"
#include "emu/observe/debug/program.h"
#include "emu/wild_jumps.h"

#include <stdlib.h>
#include <string.h>

enum {
    TRAIL_TSTATES = 4 * 1024 * 1024 /* time for a few block moves or slides through all memory */
};

enum handler_event {
    MAIN_LINE,
    HANDLER_ENTERED,
    IN_HANDLER,
    HANDLER_LEFT
};

/*
 * Each search below saves its result when an interrupt comes, and restores it when the handler
 * returns. So a handler counts only if it is still running, as when the crash is in it.
 */
static enum handler_event follow_handler(struct z80_handler *handler, const struct z80 *cpu,
                                         const struct z80_step *step)
{
    bool was_running = handler->running;
    if (!z80_in_handler(handler, cpu, step))
        return MAIN_LINE;
    if (!handler->running)
        return HANDLER_LEFT;
    return was_running ? IN_HANDLER : HANDLER_ENTERED;
}

static bool observe_replay(struct history *history, uint64_t from, uint64_t to,
                           struct machine_observer observer)
{
    if (!history_seek(history, from))
        return false;
    history->replay->observer = observer;
    bool faithful = history_replay(history, to);
    history->replay->observer = (struct machine_observer){0};
    return faithful;
}

/* Where control left the program */

static bool is_in_program(const struct machine *machine, uint16_t address)
{
    return machine->board->runs_dzos && !is_system_address(address) &&
           !is_in_rom_copy(machine, address);
}

struct exit_search {
    const struct machine *replay;
    struct z80_handler handler;
    struct exit_times {
        uint64_t program; /* the end of its last instruction */
        uint64_t zero;    /* the last arrival at address 0 */
    } last, saved;
};

static enum machine_stop note_exit(void *context, const struct z80 *cpu,
                                   const struct z80_step *step)
{
    struct exit_search *search = context;
    enum handler_event event = follow_handler(&search->handler, cpu, step);
    if (event == HANDLER_ENTERED)
        search->saved = search->last;
    if (step->kind == Z80_INSTRUCTION && is_in_program(search->replay, step->pc))
        search->last.program = cpu->tstates;
    if (cpu->regs.pc == 0)
        search->last.zero = cpu->tstates;
    if (event == HANDLER_LEFT)
        search->last = search->saved;
    return MACHINE_RUNNING;
}

/* Looks no further back than the last key, since what ran before that is not to blame. */
static struct exit_times find_exit(struct history *history)
{
    struct exit_times found = {0};
    for (unsigned period = history->count; period-- > 0 && !found.program;) {
        const struct journal_list *keys = &history->periods[period].journal.lists[JOURNAL_KEY];
        uint64_t from =
            keys->count ? keys->entries[keys->count - 1].time : history_time(history, period);
        struct exit_search search = {.replay = history->replay};
        if (!observe_replay(history, from, history_time(history, period + 1),
                            (struct machine_observer){.context = &search, .step = note_exit}))
            break;
        found.program = search.last.program;
        found.zero = found.zero ? found.zero : search.last.zero;
        if (keys->count)
            break;
    }
    return found;
}

/* The last instructions */

struct trail_search {
    const struct machine *replay;
    bool program_only; /* the routines that it calls would crowd out its own instructions */
    struct z80_handler handler;
    struct trail trail, saved;
    struct trail_entry next; /* read before it runs, since it may overwrite itself */
};

static void append(struct trail *trail, struct trail_entry entry)
{
    trail->last_address = entry.address;
    if (trail->count > 0) {
        struct trail_entry *last = &trail->entries[trail->count - 1];
        bool more_nops = last->code[0] == 0 && entry.code[0] == 0;
        if (more_nops || last->address == entry.address) {
            last->times++;
            return;
        }
    }
    if (trail->count == TRAIL_LENGTH)
        memmove(trail->entries, trail->entries + 1, --trail->count * sizeof entry);
    trail->entries[trail->count++] = entry;
}

static void read_entry(struct trail_entry *entry, const struct z80 *cpu, uint16_t address)
{
    *entry = (struct trail_entry){.address = address, .times = 1};
    z80_peek_bytes(cpu, address, entry->code, sizeof entry->code);
}

static enum machine_stop note_instruction(void *context, const struct z80 *cpu,
                                          const struct z80_step *step)
{
    struct trail_search *search = context;
    enum handler_event event = follow_handler(&search->handler, cpu, step);
    if (event == HANDLER_ENTERED)
        search->saved = search->trail;
    if (search->next.address != step->pc || !search->next.times)
        read_entry(&search->next, cpu, step->pc);
    if (search->program_only && step_starts_program(cpu, step))
        search->trail.count = 0;
    if (step->kind == Z80_INSTRUCTION &&
        (!search->program_only || is_in_program(search->replay, step->pc)))
        append(&search->trail, search->next);
    if (event == HANDLER_LEFT)
        search->trail = search->saved;
    read_entry(&search->next, cpu, cpu->regs.pc);
    return MACHINE_RUNNING;
}

struct trail trail_find(struct history *history, enum guest_state state)
{
    const struct z80 *cpu = &history->machine->cpu;
    struct exit_times exit = guest_crashed(state) ? find_exit(history) : (struct exit_times){0};
    bool via_zero = exit.zero && (state == GUEST_RESTARTED || state == GUEST_RAN_AWAY);
    uint64_t end = exit.program ? exit.program : via_zero ? exit.zero : cpu->tstates;

    struct trail_search search = {.replay = history->replay, .program_only = exit.program != 0};
    if (!observe_replay(history, end > TRAIL_TSTATES ? end - TRAIL_TSTATES : 0, end,
                        (struct machine_observer){.context = &search, .step = note_instruction}))
        return (struct trail){.time = cpu->tstates, .regs = cpu->regs};
    search.trail.time = end;
    search.trail.regs = history->replay->cpu.regs;
    search.trail.left_program = exit.program && !is_in_program(history->machine, cpu->regs.pc);
    return search.trail;
}

/* Going back */

/* When each instruction of a period began, counted from the period's start. */
struct start_list {
    struct z80_handler handler;
    uint32_t *starts;
    size_t count, saved;
    uint64_t origin, previous;
};

static enum machine_stop note_start(void *context, const struct z80 *cpu,
                                    const struct z80_step *step)
{
    struct start_list *list = context;
    enum handler_event event = follow_handler(&list->handler, cpu, step);
    if (event == HANDLER_ENTERED)
        list->saved = list->count;
    if (step->kind == Z80_INSTRUCTION)
        list->starts[list->count++] = (uint32_t)(list->previous - list->origin);
    if (event == HANDLER_LEFT)
        list->count = list->saved;
    list->previous = cpu->tstates;
    return MACHINE_RUNNING;
}

uint32_t trail_go_back(struct history *history, uint64_t time, uint32_t count)
{
    enum {
        SHORTEST_INSTRUCTION = 4
    };
    uint32_t done = 0;
    for (unsigned period = history->count; period-- > 0 && done < count;) {
        uint64_t origin = history_time(history, period), end = history_time(history, period + 1);
        end = end < time ? end : time;
        if (origin >= end)
            continue;
        struct start_list list = {.origin = origin, .previous = origin};
        list.starts = malloc(((end - origin) / SHORTEST_INSTRUCTION + 1) * sizeof *list.starts);
        bool replayed = list.starts && history_seek(history, origin);
        if (replayed) {
            history->replay->cpu.skip_waits = false; /* every pass of a loop counts */
            history->replay->observer =
                (struct machine_observer){.context = &list, .step = note_start};
            replayed = history_replay(history, end);
        }
        size_t taken = list.count < count - done ? list.count : count - done;
        if (replayed && taken > 0) {
            done += (uint32_t)taken;
            time = origin + list.starts[list.count - taken];
        }
        free(list.starts);
        if (!replayed)
            break;
    }
    return history_seek(history, time) ? done : 0;
}
