#include "tools/boot/debug/inspect.h"

#include "tools/boot/debug/report.h"
#include "tools/cli/output.h"
#include "tools/formats/ihex.h"
#include "tools/guest/trace.h"
#include "tools/host/infile.h"
#include "tools/host/outfile.h"
#include "tools/host/screenshot.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    DUMP_WIDTH = 16,
    LISTED_INSTRUCTIONS = 12,
    MEMORY_SIZE = 0x10000
};

static const struct z80 *viewed_cpu(const struct player *player)
{
    return &debugger_view(&player->emulation->debugger)->cpu;
}

static bool fail_check(struct player *player, const struct step *step, const char *what, int digits,
                       unsigned found, unsigned wanted)
{
    step_fail(player, step->source, "%s holds %0*X, not %0*X", what, digits, found, digits, wanted);
    if (player->step)
        player_show_output(player);
    return false;
}

/* Memory */

static void store(struct emulation *emulation, uint16_t address, const void *bytes, size_t count)
{
    struct machine *machine = emulation_begin_change(emulation);
    for (size_t i = 0; i < count; i++)
        z80_poke(&machine->cpu, (uint16_t)(address + i), ((const uint8_t *)bytes)[i]);
    guards_note_load(&emulation->debugger.guards, address, count);
    emulation_end_change(emulation);
}

static bool load_hex(struct player *player, const struct step *step, const uint8_t *text,
                     size_t size)
{
    /* Decoded over zeros and over ones, the file's own bytes are those that agree. */
    uint8_t low[MEMORY_SIZE] = {0}, high[MEMORY_SIZE];
    memset(high, UINT8_MAX, sizeof high);
    struct ihex hex = {.memory = low, .room = MEMORY_SIZE};
    const char *fault = ihex_decode(&hex, text, size);
    if (fault)
        return step_fail(player, step->data, "line %u: %s", hex.line, fault);
    if (step->has_address && step->address != hex.start)
        return step_fail(player, step->data,
                         "this Intel HEX file loads at %04zX; give that address, or none",
                         hex.start);
    hex = (struct ihex){.memory = high, .room = MEMORY_SIZE};
    ihex_decode(&hex, text, size);
    for (size_t start = hex.start, end; start < hex.end; start = end + 1) {
        for (end = start; end < hex.end && low[end] == high[end];)
            end++;
        if (end > start)
            store(player->emulation, (uint16_t)start, low + start, end - start);
    }
    return true;
}

static bool load_binary(struct player *player, const struct step *step, const uint8_t *bytes,
                        size_t size)
{
    if (!step->has_address)
        return step_fail(player, step->data, "this is not Intel HEX, so give an address before it");
    if (step->address + size > MEMORY_SIZE)
        return step_fail(player, step->data, "the file runs past FFFF");
    store(player->emulation, step->address, bytes, size);
    return true;
}

bool inspect_load(struct player *player, const struct step *step)
{
    uint8_t *bytes;
    size_t size;
    int error = infile_read(step->data, IHEX_FILE_LIMIT, &bytes, &size);
    if (error)
        return step_fail(player, step->data, "%s",
                         error == -EFBIG ? "the file runs past FFFF" : strerror(-error));
    bool loaded = (ihex_detect(bytes, size) ? load_hex : load_binary)(player, step, bytes, size);
    free(bytes);
    return loaded;
}

bool inspect_poke(struct player *player, const struct step *step)
{
    store(player->emulation, step->address, step->data, step->length);
    return true;
}

bool inspect_check(struct player *player, const struct step *step)
{
    for (size_t i = 0; i < step->length; i++) {
        uint16_t address = (uint16_t)(step->address + i);
        uint8_t found = z80_peek(viewed_cpu(player), address), wanted = (uint8_t)step->data[i];
        if (found != wanted) {
            char what[sizeof "FFFF"];
            snprintf(what, sizeof what, "%04X", address);
            return fail_check(player, step, what, 2, found, wanted);
        }
    }
    return true;
}

/* A script's outputs are checked before it runs, but not those that are typed at the prompt. */
static bool may_write(struct player *player, const char *path)
{
    return !disks_hold(player->emulation->disks, path) ||
           step_fail(player, path, "is one of the disks; choose another name");
}

bool inspect_dump(struct player *player, const struct step *step)
{
    uint8_t bytes[MEMORY_SIZE];
    z80_peek_bytes(viewed_cpu(player), step->address, bytes, step->number);
    if (step->length) {
        if (!may_write(player, step->data))
            return false;
        struct outfile file = {.path = step->data, .existing = OUTFILE_REPLACE};
        fflush(stdout); /* the file may be standard output */
        const char *fault = outfile_write(&file, bytes, step->number);
        return !fault || step_fail(player, step->data, "%s", fault);
    }
    console_break(&player->emulation->console);
    for (uint32_t i = 0; i < step->number; i++) {
        if (i % DUMP_WIDTH == 0)
            printf("%04X:", step->address + i);
        printf(" %02X%s", bytes[i], (i + 1) % DUMP_WIDTH == 0 || i + 1 == step->number ? "\n" : "");
    }
    return true;
}

bool inspect_list(struct player *player, const struct step *step)
{
    struct debugger *debugger = &player->emulation->debugger;
    const struct z80 *cpu = viewed_cpu(player);
    uint16_t address = debugger->stopped ? debugger->next_listed : cpu->regs.pc;
    if (step->has_address)
        address = step->address;
    console_break(&player->emulation->console);
    for (unsigned i = 0; i < LISTED_INSTRUCTIONS; i++)
        address += (uint16_t)instruction_print(stdout, cpu, address, &debugger->options->symbols);
    debugger->next_listed = address;
    return true;
}

bool inspect_screenshot(struct player *player, const struct step *step)
{
    const struct board *board = player->emulation->machine->board;
    if (!board->video)
        return step_fail(player, step->source, "%s has no video chip", board->name);
    if (may_write(player, step->data) && screenshot_check_support() &&
        emulation_screenshot(player->emulation, step->data))
        return true;
    player->status = CLI_FAILED;
    return false;
}

/* Registers */

bool inspect_regs(struct player *player, const struct step *step)
{
    (void)step;
    console_break(&player->emulation->console);
    registers_print(stdout, viewed_cpu(player));
    return true;
}

bool inspect_setreg(struct player *player, const struct step *step)
{
    struct emulation *emulation = player->emulation;
    struct z80 *cpu = &emulation_begin_change(emulation)->cpu;
    uint16_t pc = cpu->regs.pc;
    z80_register_set(cpu, step->reg, (uint16_t)step->number);
    emulation_end_change(emulation);
    if (cpu->regs.pc != pc) {
        emulation->debugger.next_listed = cpu->regs.pc;
        driver_restart(&emulation->driver);
        player->settled = false; /* unless it is stopped, the guest has something new to do */
    }
    return true;
}

bool inspect_checkreg(struct player *player, const struct step *step)
{
    uint16_t found = z80_register_get(viewed_cpu(player), step->reg);
    return found == step->number ||
           fail_check(player, step, step->reg->name, step->reg->bits / 4, found, step->number);
}
