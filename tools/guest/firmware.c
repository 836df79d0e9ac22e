#include "tools/guest/firmware.h"

#include "emu/boards/boards.h"
#include "emu/boards/dastaz80.h"
#include "emu/guess.h"
#include "emu/rom/builtin.h"
#include "tools/cli/output.h"
#include "tools/formats/ihex.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LARGEST_ROM = 1024 * 1024,
    LARGEST_FILE = 8 * LARGEST_ROM, /* as UTF-16 HEX */
    ERASED = 0xFF
};

static bool read_file(struct firmware *firmware, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file)
        firmware->size = fread(firmware->bytes, 1, LARGEST_FILE + 1, file);
    bool failed = !file || ferror(file);
    if (failed)
        cli_error("%s: cannot read the ROM: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return !failed;
}

static bool decode_hex(struct firmware *firmware, const char *path)
{
    if (!ihex_detect(firmware->bytes, firmware->size))
        return true;
    struct ihex hex = {.memory = malloc(LARGEST_ROM), .room = LARGEST_ROM};
    if (!hex.memory) {
        cli_error("out of memory");
        return false;
    }
    memset(hex.memory, ERASED, hex.room);
    const char *fault = ihex_decode(&hex, firmware->bytes, firmware->size);
    if (fault)
        cli_error("%s:%u: %s", path, hex.line, fault);
    free(firmware->bytes);
    firmware->bytes = hex.memory;
    firmware->size = hex.end;
    return !fault;
}

static bool is_blank(const uint8_t *bytes, size_t size)
{
    return (bytes[0] == 0 || bytes[0] == ERASED) && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* Cuts the dump of a larger chip down to `size`, if all else in it is blank or a mirror. */
static void trim_padding(struct firmware *firmware, size_t size)
{
    const uint8_t *code = NULL;
    for (size_t start = 0; start < firmware->size; start += size) {
        const uint8_t *bank = firmware->bytes + start;
        size_t length = firmware->size - start < size ? firmware->size - start : size;
        if (is_blank(bank, length))
            continue;
        if (code ? memcmp(code, bank, length) != 0 : length < size)
            return;
        code = code ? code : bank;
    }
    if (code) {
        memmove(firmware->bytes, code, size);
        firmware->size = size;
    }
}

static bool choose_board(struct firmware *firmware, const char *path)
{
    const struct known_rom *known = identify_rom(firmware->bytes, firmware->size);
    if (!known)
        trim_padding(firmware, (firmware->board ? firmware->board : &mark3_board)->rom_size);
    if (known || (known = identify_rom(firmware->bytes, firmware->size))) {
        firmware->name = known->name;
        firmware->size = known->size;
        firmware->board = firmware->board ? firmware->board : known->board;
        if (known->caveat)
            cli_warning("%s: %s", known->name, known->caveat);
    } else if (!firmware->board) {
        firmware->board = guess_board(firmware->bytes, firmware->size);
        if (!firmware->board) {
            cli_error("%s: cannot tell which machine this ROM is for; name one with --machine",
                      path);
            return false;
        }
        cli_warning("%s: unknown ROM; it looks like one for %s (--machine overrides this)", path,
                    firmware->board->name);
    }
    if (firmware->size <= firmware->board->rom_size)
        return true;
    cli_error("%s: the ROM has %zu bytes, but %s holds only %zu", path, firmware->size,
              firmware->board->name, firmware->board->rom_size);
    return false;
}

static bool load_file(struct firmware *firmware, const char *path)
{
    firmware->name = firmware->path = path;
    if (!read_file(firmware, path) ||
        (firmware->size <= LARGEST_FILE && !decode_hex(firmware, path)))
        return false;
    if (firmware->size > LARGEST_ROM)
        cli_error("%s: too large for a ROM (the limit is 1 MiB)", path);
    else if (firmware->size == 0 || is_blank(firmware->bytes, firmware->size))
        cli_error("%s: the ROM is blank", path);
    else
        return choose_board(firmware, path);
    return false;
}

static bool load_builtin(struct firmware *firmware)
{
    const struct board *board = firmware->board ? firmware->board : &mark3_board;
    if (board->rom_source) {
        cli_error("%s has no built-in ROM; give --rom one from %s", board->name, board->rom_source);
        return false;
    }
    memcpy(firmware->bytes, builtin_rom, sizeof builtin_rom);
    *firmware = (struct firmware){"built-in", board, firmware->bytes, sizeof builtin_rom, NULL};
    return true;
}

static int unknown_machine(const struct cli_args *args, const char *name)
{
    char names[128] = "";
    for (const struct board *const *board = boards; *board; board++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", (*board)->name);
    }
    return cli_usage_error(args, "unknown machine '%s'; there are %s", name, names);
}

int firmware_load(struct firmware *firmware, const struct cli_args *args)
{
    *firmware = (struct firmware){0};
    const char *machine = cli_value(args, "machine");
    if (machine && !(firmware->board = board_named(machine)))
        return unknown_machine(args, machine);
    firmware->bytes = malloc(LARGEST_FILE + 1); /* pages that are never touched cost nothing */
    if (!firmware->bytes) {
        cli_error("out of memory");
        return CLI_FAILED;
    }
    const char *path = cli_value(args, "rom"), *preferred = getenv("DZFS_ROM");
    if (!path && preferred && *preferred)
        path = preferred;
    return (path ? load_file(firmware, path) : load_builtin(firmware)) ? CLI_DONE : CLI_FAILED;
}

const char *firmware_release_at(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size >= LARGEST_ROM)
        return NULL;
    FILE *file = fopen(path, "rb");
    uint8_t *bytes = malloc(LARGEST_ROM);
    const struct known_rom *known =
        file && bytes ? identify_rom(bytes, fread(bytes, 1, LARGEST_ROM, file)) : NULL;
    free(bytes);
    if (file)
        fclose(file);
    return known ? known->name : NULL;
}

void firmware_free(struct firmware *firmware)
{
    free(firmware->bytes);
    firmware->bytes = NULL;
}
