#include "tools/image/convert.h"

#include "tools/cli/output.h"
#include "tools/formats/basic.h"
#include "tools/formats/ihex.h"
#include "tools/host/infile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Finding the keywords */

static bool read_dialect(struct basic_dialect *dialect, const uint8_t *bytes, size_t size)
{
    uint8_t memory[IHEX_Z80_ROOM] = {0};
    struct ihex hex = {.memory = memory, .room = sizeof memory};
    return basic_dialect_find(dialect, bytes, size) ||
           (!ihex_decode(&hex, bytes, size) && basic_dialect_find(dialect, memory, hex.end));
}

static bool not_an_interpreter(const char *name)
{
    cli_error("%s: not an MS BASIC interpreter: it has no table of keywords", name);
    return false;
}

int converter_start(struct converter *converter, const struct cli_args *args, bool always)
{
    *converter = (struct converter){.enabled = always || cli_has(args, "convert")};
    const char *path = cli_value(args, "basic");
    if (!path)
        return CLI_DONE;
    if (!converter->enabled)
        return cli_usage_error(args, "--basic needs --convert");
    uint8_t *bytes;
    size_t size;
    int error = infile_read(path, IHEX_FILE_LIMIT, &bytes, &size);
    if (error == -ENOENT && dzfs_check_name(path) == 0) {
        converter->wanted = path;
        return CLI_DONE;
    }
    if (error)
        cli_error("%s: %s", path, strerror(-error));
    else
        converter->has_dialect =
            read_dialect(&converter->dialect, bytes, size) || not_an_interpreter(path);
    free(bytes);
    return converter->has_dialect ? CLI_DONE : CLI_FAILED;
}

/* A search for an interpreter, among the files that are on a disk or about to be. */
struct search {
    struct converter *converter;
    const char *image;
    char first[DZFS_TEXT_SIZE]; /* the name of the one that is used */
    bool saw_wanted, warned;
};

static void consider(struct search *search, const char *name, const uint8_t *bytes, size_t size)
{
    struct converter *converter = search->converter;
    struct basic_dialect dialect;
    if (converter->wanted && strcmp(name, converter->wanted) != 0)
        return;
    search->saw_wanted = true;
    if (!basic_dialect_find(&dialect, bytes, size))
        return;
    if (!converter->has_dialect) {
        converter->dialect = dialect;
        converter->has_dialect = true;
        (void)snprintf(search->first, sizeof search->first, "%s", name);
    } else if (!search->warned && strcmp(name, search->first) != 0 &&
               memcmp(&dialect, &converter->dialect, sizeof dialect) != 0) {
        cli_warning("%s: %s and %s are different BASICs, and %s is assumed; choose with --basic",
                    search->image, search->first, name, search->first);
        search->warned = true;
    }
}

static bool settle_dialect(struct converter *converter, const char *image,
                           const struct sources *sources, dzfs_volume *volume)
{
    if (converter->has_dialect)
        return true;
    struct search search = {.converter = converter, .image = image};
    for (size_t i = 0; sources && i < sources->count; i++)
        consider(&search, sources->items[i].name, sources->items[i].data, sources->items[i].size);
    uint8_t data[DZFS_READ_MAX];
    struct dzfs_stat file;
    for (uint32_t cursor = 0; volume && dzfs_next(volume, &cursor, &file);)
        if (!file.deleted && dzfs_read(volume, file.slot, data, file.size) == 0)
            consider(&search, file.name, data, file.size);

    if (converter->has_dialect)
        return true;
    if (converter->wanted && search.saw_wanted)
        return not_an_interpreter(converter->wanted);
    if (converter->wanted) {
        cli_error("%s: no such interpreter, on the host or on the disk", converter->wanted);
        return false;
    }
    basic_dialect_default(&converter->dialect);
    converter->has_dialect = true;
    return true;
}

/* To a disk */

static bool has_type(const struct source *source, enum dzfs_type type)
{
    return source->changes.has_type && source->changes.type == type;
}

/* Among a whole folder's files, a .txt that happens to start like a program is still a text. */
static bool stays_text(const struct sources *sources, const struct source *source)
{
    return has_type(source, DZFS_TYPE_TXT) || (sources->from_folder && !source->changes.has_type &&
                                               source_has_extension(source, ".txt"));
}

static bool is_hex(const struct source *source)
{
    /* A file with an address, as from a manifest, may have been converted and kept its name. */
    bool named = source_has_extension(source, ".hex") || source_has_extension(source, ".ihx");
    return (named && !source->changes.has_load) || ihex_detect(source->data, source->size);
}

static bool is_listing(const struct source *source)
{
    if (basic_is_program(source->data, source->size))
        return false;
    return source->changes.has_type ? has_type(source, DZFS_TYPE_BAS)
                                    : source_has_extension(source, ".bas") ||
                                          basic_is_listing(source->data, source->size);
}

/* What the user asked for stands; the type and the load address fill in the rest. */
static void assume(struct source *source, uint8_t type, uint16_t load)
{
    struct changes *changes = &source->changes;
    if (!changes->has_type)
        changes->type = type;
    if (!changes->has_load)
        changes->load = load;
    changes->has_type = changes->has_load = true;
}

static bool convert_hex(struct source *source)
{
    uint8_t memory[IHEX_Z80_ROOM] = {0};
    struct ihex hex = {.memory = memory, .room = sizeof memory};
    const char *fault = ihex_decode(&hex, source->data, source->size);
    size_t size = hex.end - hex.start;
    if (fault)
        cli_error("%s: line %u: %s", source->path, hex.line ? hex.line : 1, fault);
    else if (size == 0)
        cli_error("%s: its records hold no data", source->path);
    else if (size > DZFS_FILE_MAX)
        cli_error("%s: too large: its records run from %04zX to %04zX, and a file holds at most "
                  "32,768 bytes",
                  source->path, hex.start, hex.end - 1);
    if (fault || size == 0 || size > DZFS_FILE_MAX)
        return false;

    struct dzfs_meta meta;
    dzfs_guess_meta(".bin", memory + hex.start, size, &meta);
    assume(source, meta.type, (uint16_t)hex.start);
    return source_set_data(source, memory + hex.start, size);
}

/* SDCC's makebin fills a file from address 0. The program's header must confirm where that ends. */
static void cut_padding(struct source *source)
{
    uint8_t *data = source->data;
    size_t start = 0;
    while (start < source->size && data[start] == data[0])
        start++;
    uint16_t load;
    if (start == source->size || (data[0] != 0x00 && data[0] != 0xFF) || source->changes.has_load ||
        !dzfs_program_header(data + start, source->size - start, &load) || load != start)
        return;
    source->size -= start;
    memmove(data, data + start, source->size);
}

static bool convert_listing(const struct converter *converter, struct source *source)
{
    struct basic_program program;
    if (!basic_tokenise(&program, &converter->dialect, source->data, source->size)) {
        cli_error("%s: line %u: %s", source->path, program.error.line, program.error.text);
        return false;
    }
    if (program.warning.text[0])
        cli_warning("%s: line %u: %s", source->path, program.warning.line, program.warning.text);
    assume(source, DZFS_TYPE_BAS, converter->dialect.load);
    return source_set_data(source, program.bytes, program.size);
}

bool convert_sources(struct converter *converter, struct sources *sources, dzfs_volume *volume)
{
    if (!converter->enabled)
        return true;
    /* HEX comes first, since an interpreter may arrive in that form. */
    bool good = true;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        if (!stays_text(sources, source) && is_hex(source))
            good = convert_hex(source) && good;
        else
            cut_padding(source);
    }
    for (size_t i = 0; good && i < sources->count; i++) {
        struct source *source = &sources->items[i];
        if (!stays_text(sources, source) && is_listing(source))
            good = settle_dialect(converter, sources->image, sources, volume) &&
                   convert_listing(converter, source);
        else if (basic_is_program(source->data, source->size))
            assume(source, DZFS_TYPE_BAS, basic_load_address(source->data));
    }
    return good && sources_check_sizes(sources);
}

/* From a disk */

bool convert_to_text(struct converter *converter, const struct image *image,
                     const struct dzfs_stat *file, uint8_t **data, size_t *size)
{
    /*
     * dzOS's chgattr clears a type, so the contents decide. A BAS file that is not a whole program
     * is a damaged one if its header ends in the usual NUL, and is otherwise a text.
     */
    bool claimed = file->meta.type == DZFS_TYPE_BAS && *size >= BASIC_HEADER_SIZE &&
                   (*data)[BASIC_HEADER_SIZE - 1] == 0 && !basic_is_listing(*data, *size);
    if (!converter->enabled || !(claimed || basic_is_program(*data, *size)))
        return true;
    if (!settle_dialect(converter, image->path, NULL, image->volume))
        return false;
    struct basic_remark error;
    char *text = basic_list(&converter->dialect, *data, *size, &error);
    if (!text) {
        cli_error("%s: %s: %s; name its interpreter with --basic, or leave out --convert",
                  image->path, file->name, error.text);
        return false;
    }
    free(*data);
    *data = (uint8_t *)text;
    *size = strlen(text);
    return true;
}
