#include "tools/boot/debug/script_run.h"

#include "tools/cli/output.h"

#include <errno.h>
#include <string.h>

enum {
    SCRIPT_LIMIT_SECONDS = 600,
    DUMP_WIDTH = 16,
    MEMORY_SIZE = 0x10000
};

static bool fail_step(struct player *player, const char *subject, const char *cause)
{
    console_break(&player->emulation->console);
    cli_error("%s:%u: %s: %s", player->script_path, player->step->line, subject, cause);
    player->status = CLI_FAILED;
    return false;
}

static bool expect(struct player *player, const char *text)
{
    struct emulation *emulation = player->emulation;
    uint64_t end = player_deadline(player);
    enum guest_state state = GUEST_BUSY;
    while (!console_find(&emulation->console, text)) {
        uint64_t now = emulation->machine->cpu.tstates,
                 next = now + machine_tick_length(emulation->machine);
        if (state != GUEST_BUSY || now >= end || emulation_is_over(emulation))
            return player_give_up(player, state, "not seen: ");
        state = emulation_wait(emulation, next < end ? next : end);
    }
    player->settled = true;
    return !guest_crashed(state) || player_give_up(player, state, "");
}

static bool pass_time(struct player *player, double seconds)
{
    emulation_run(player->emulation, emulation_after(player->emulation, seconds));
    player->settled = true;
    return !emulation_is_over(player->emulation) || player_give_up(player, GUEST_BUSY, "");
}

static void store(struct player *player, uint16_t address, const void *bytes, size_t count)
{
    struct emulation *emulation = player->emulation;
    for (size_t i = 0; i < count; i++)
        z80_poke(&emulation->machine->cpu, address++, ((const uint8_t *)bytes)[i]);
    history_restart(&emulation->history, emulation->machine);
}

static bool load(struct player *player, const struct step *step)
{
    uint8_t bytes[MEMORY_SIZE + 1];
    FILE *file = fopen(step->data, "rb");
    if (!file)
        return fail_step(player, step->data, strerror(errno));
    size_t count = fread(bytes, 1, sizeof bytes, file);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (error || step->address + count > MEMORY_SIZE)
        return fail_step(player, step->data, error ? strerror(error) : "the file runs past FFFF");
    store(player, step->address, bytes, count);
    return true;
}

static bool check(struct player *player, const struct step *step)
{
    for (size_t i = 0; i < step->length; i++) {
        uint16_t address = (uint16_t)(step->address + i);
        uint8_t found = z80_peek(&player->emulation->machine->cpu, address),
                wanted = (uint8_t)step->data[i];
        if (found != wanted) {
            char cause[sizeof "FFFF holds FF, not FF"];
            snprintf(cause, sizeof cause, "%04X holds %02X, not %02X", address, found, wanted);
            fail_step(player, step->source, cause);
            player_show_output(player);
            return false;
        }
    }
    return true;
}

static bool dump(struct player *player, const struct step *step)
{
    uint8_t bytes[MEMORY_SIZE];
    z80_peek_bytes(&player->emulation->machine->cpu, step->address, bytes, step->number);
    if (step->length) {
        FILE *file = fopen(step->data, "wb");
        bool written = file && fwrite(bytes, 1, step->number, file) == step->number;
        return (file && fclose(file) == 0 && written) ||
               fail_step(player, step->data, strerror(errno));
    }
    console_break(&player->emulation->console);
    for (uint32_t i = 0; i < step->number; i++) {
        if (i % DUMP_WIDTH == 0)
            printf("%04X:", step->address + i);
        printf(" %02X%s", bytes[i], (i + 1) % DUMP_WIDTH == 0 || i + 1 == step->number ? "\n" : "");
    }
    return true;
}

/* The steps that look at the machine or change it, once the guest has acted on what was typed. */
static bool inspect(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    if (!player->settled && !player_finish(player))
        return false;
    switch (step->kind) {
    case STEP_LOAD:
        return load(player, step);
    case STEP_POKE:
        store(player, step->address, step->data, step->length);
        return true;
    case STEP_CHECK:
        return check(player, step);
    case STEP_DUMP:
        return dump(player, step);
    case STEP_RESET:
        emulation_reset(emulation);
        player->settled = false;
        return true;
    default:
        emulation->failed |= !emulation_screenshot(emulation, step->data);
        return !emulation->failed;
    }
}

static bool run_step(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    switch (step->kind) {
    case STEP_TYPE:
        return player_type_line(player, step->data, step->length);
    case STEP_KEYS:
        return player_type(player, step->data, step->length);
    case STEP_PRESS:
        return player_press(player, step->data, step->length);
    case STEP_EXPECT:
        return expect(player, step->data);
    case STEP_WAIT:
        return step->seconds < 0 ? player_finish(player) : pass_time(player, step->seconds);
    case STEP_LIMIT:
        player->limit = step->seconds;
        return true;
    case STEP_JOYSTICK:
        emulation->machine->joysticks[step->number] = step->switches;
        history_restart(&emulation->history, emulation->machine);
        player->settled = false;
        return true;
    default:
        return inspect(player, step);
    }
}

bool script_run(struct player *player, const struct script *script, const char *path)
{
    player->script_path = path;
    player->limit = SCRIPT_LIMIT_SECONDS;
    for (size_t i = 0; i < script->count; i++) {
        player->step = &script->steps[i];
        if (!run_step(player, player->step))
            return false;
    }
    /* What goes wrong from here on is not the fault of a step that has done its work. */
    if (player->settled)
        player->step = NULL;
    return true;
}
