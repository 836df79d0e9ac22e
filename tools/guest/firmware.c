#include "tools/guest/firmware.h"

#include "emu/boards/boards.h"
#include "emu/boards/dastaz80.h"
#include "emu/guess.h"
#include "emu/rom/builtin.h"
#include "tools/cli/output.h"
#include "tools/formats/rom_file.h"
#include "tools/host/infile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool read_file(struct firmware *firmware, const char *path)
{
    struct rom_file file = {0};
    int error = infile_read(path, ROM_FILE_LIMIT, &file.bytes, &file.size);
    const char *fault = error ? NULL : rom_file_decode(&file);
    firmware->bytes = file.bytes;
    firmware->size = file.size;
    if (error == -EFBIG)
        cli_error("%s: too large for a ROM (the limit is 1 MiB)", path);
    else if (error)
        cli_error("%s: cannot read the ROM: %s", path, strerror(-error));
    else if (file.line)
        cli_error("%s:%u: %s", path, file.line, fault);
    else if (fault)
        cli_error("%s: %s", path, fault);
    return !error && !fault;
}

static bool is_blank(const uint8_t *bytes, size_t size)
{
    return (bytes[0] == 0 || bytes[0] == ROM_ERASED) && memcmp(bytes, bytes + 1, size - 1) == 0;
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

static bool is_builtin(const uint8_t *bytes, size_t size)
{
    for (const struct board *const *board = boards; *board && size >= BUILTIN_ROM_SIZE; board++) {
        const struct builtin_rom_info *rom = builtin_rom_for((*board)->name);
        if (rom && memcmp(bytes, rom->bytes, BUILTIN_ROM_SIZE) == 0)
            return true;
    }
    return false;
}

/* Whether an unknown ROM would be a known one, or for once make sense, with its bytes swapped. */
static bool is_byte_swapped(struct firmware *firmware)
{
    bool makes_sense = firmware->board || guess_board(firmware->bytes, firmware->size);
    rom_swap_bytes(firmware->bytes, firmware->size);
    bool swapped = identify_rom(firmware->bytes, firmware->size) ||
                   is_builtin(firmware->bytes, firmware->size) ||
                   (!makes_sense && guess_board(firmware->bytes, firmware->size));
    rom_swap_bytes(firmware->bytes, firmware->size);
    return swapped;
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
    } else if (is_byte_swapped(firmware)) {
        cli_error("%s: this dump is byte-swapped; put it right with 'dd conv=swab'", path);
        return false;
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
    if (!read_file(firmware, path))
        return false;
    if (firmware->size > 0 && !is_blank(firmware->bytes, firmware->size))
        return choose_board(firmware, path);
    cli_error("%s: the ROM is blank", path);
    return false;
}

static bool load_builtin(struct firmware *firmware)
{
    const struct board *board = firmware->board ? firmware->board : &mark3_board;
    const struct builtin_rom_info *rom = builtin_rom_for(board->name);
    if (!rom) {
        cli_error("%s has no built-in ROM; give --rom one from %s", board->name, board->rom_source);
        return false;
    }
    firmware->bytes = malloc(BUILTIN_ROM_SIZE);
    if (!firmware->bytes) {
        cli_error("out of memory");
        return false;
    }
    memcpy(firmware->bytes, rom->bytes, BUILTIN_ROM_SIZE);
    *firmware = (struct firmware){"built-in", board, firmware->bytes, BUILTIN_ROM_SIZE, NULL};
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
    const char *path = cli_value(args, "rom"), *preferred = getenv("DZFS_ROM");
    if (!path && preferred && *preferred)
        path = preferred;
    return (path ? load_file(firmware, path) : load_builtin(firmware)) ? CLI_DONE : CLI_FAILED;
}

const char *firmware_release_at(const char *path)
{
    struct stat status;
    uint8_t *bytes;
    size_t size;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size >= ROM_MAX_SIZE ||
        infile_read(path, ROM_MAX_SIZE, &bytes, &size) != 0)
        return NULL;
    const struct known_rom *known = identify_rom(bytes, size);
    free(bytes);
    return known ? known->name : NULL;
}

void firmware_free(struct firmware *firmware)
{
    free(firmware->bytes);
    firmware->bytes = NULL;
}
