#include "emu/observe/sandbox.h"

static void note_print(void *context, uint8_t byte)
{
    struct sandbox *sandbox = context;
    sandbox->new_line |= byte == '\n';
    sandbox->printed[byte / 64] |= UINT64_C(1) << byte % 64;
}

static void note_send(void *context, uint8_t byte)
{
    (void)byte;
    ((struct sandbox *)context)->transferred = true;
}

static void note_drive(void *context, const struct drive_event *event)
{
    ((struct sandbox *)context)->transferred |= event->action != DRIVE_OTHER;
}

static int64_t now(void *context, uint64_t uptime)
{
    const struct sandbox *sandbox = context;
    const struct machine *original = sandbox->original;
    int64_t time = original->host.now(original->host.context, uptime);
    uint64_t ahead = uptime - original->cpu.tstates / original->clock_hz;
    return sandbox->wall_clock ? time + (int64_t)ahead : time;
}

bool sandbox_init(struct sandbox *sandbox, const struct machine *original)
{
    *sandbox = (struct sandbox){.machine = machine_clone(original)};
    return sandbox->machine != NULL;
}

void sandbox_free(struct sandbox *sandbox)
{
    machine_destroy(sandbox->machine);
    sandbox->machine = NULL;
}

void sandbox_load(struct sandbox *sandbox, const struct machine *original)
{
    struct machine *copy = sandbox->machine;
    *sandbox =
        (struct sandbox){.machine = copy, .original = original, .wall_clock = sandbox->wall_clock};
    machine_copy(copy, original);
    machine_isolate(copy);
    copy->host = (struct machine_host){
        .context = sandbox,
        .print = note_print,
        .now = original->host.now ? now : NULL,
        .link_send = original->host.link_send ? note_send : NULL,
    };
    copy->drives = (struct drives){.context = sandbox, .report = note_drive};
}
