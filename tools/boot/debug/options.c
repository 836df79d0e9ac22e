#include "tools/boot/debug/options.h"

#include "emu/rom/builtin.h"
#include "tools/cli/output.h"
#include "tools/host/infile.h"

#include <string.h>

/* Routines move between releases, so the names fit only a built-in ROM and its own release. */
static bool add_rom_names(struct symbols *symbols, const struct firmware *firmware)
{
    const struct builtin_rom_info *rom = builtin_rom_for(firmware->board->name);
    if (!rom)
        return true;
    bool is_builtin = firmware->size == BUILTIN_ROM_SIZE &&
                      memcmp(firmware->bytes, rom->bytes, BUILTIN_ROM_SIZE) == 0;
    if (!is_builtin && strcmp(firmware->name, rom->release) != 0)
        return true;
    for (const struct rom_symbol *symbol = rom->symbols; symbol->name; symbol++) {
        if (!symbols_add_system(symbols, symbol->name, symbol->value)) {
            cli_error("out of memory");
            return false;
        }
    }
    return true;
}

static bool read_symbols(struct symbols *symbols, const char *path)
{
    struct textfile text = {0};
    int error = textfile_read(&text, path, SYMBOLS_FILE_LIMIT);
    const char *fault = error ? textfile_strerror(error) : symbols_parse(symbols, &text);
    if (fault && text.line)
        cli_error("%s:%u: %s", path, text.line, fault);
    else if (fault)
        cli_error("%s: %s", path, fault);
    textfile_free(&text);
    return !fault;
}

static bool parse_range(struct debug_options *options, const char *range)
{
    char first[2 * SYMBOL_NAME_MAX];
    size_t length = strcspn(range, "-");
    if (!range[length] || length >= sizeof first)
        return false;
    snprintf(first, sizeof first, "%.*s", (int)length, range);
    return symbols_evaluate(&options->symbols, first, &options->first) &&
           symbols_evaluate(&options->symbols, range + length + 1, &options->last) &&
           options->first <= options->last;
}

int debug_options_parse(struct debug_options *options, const struct cli_args *args,
                        const struct firmware *firmware)
{
    *options = (struct debug_options){.check = cli_has(args, "check"), .last = UINT16_MAX};
    options->prompt = options->start_paused = cli_has(args, "debug");
    if (options->check && !firmware->board->runs_dzos)
        return cli_usage_error(args, "--check is for programs under dzOS, which %s does not run",
                               firmware->board->name);

    if (!add_rom_names(&options->symbols, firmware))
        return CLI_FAILED;
    size_t cursor = 0;
    for (const char *path; (path = cli_next_value(args, "symbols", &cursor));)
        if (!read_symbols(&options->symbols, path))
            return CLI_FAILED;

    const char *range = cli_value(args, "trace-range");
    options->has_range = range != NULL;
    if (range && !parse_range(options, range))
        return cli_usage_error(args,
                               "--trace-range takes two hex addresses or known symbols, the lower "
                               "first, such as 4420-FFFF, not '%s'",
                               range);
    return CLI_DONE;
}

void debug_options_free(struct debug_options *options)
{
    symbols_free(&options->symbols);
}
