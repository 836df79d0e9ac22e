#include "tools/formats/rom_file.h"

#include "tools/formats/ihex.h"
#include "tools/formats/textfile.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define GZIP_MAGIC "\x1F\x8B\x08"
#define TOO_LARGE "too large for a ROM (the limit is 1 MiB)"

enum {
    GZIP_WINDOW = MAX_WBITS + 16 /* how zlib is told to expect gzip's header */
};

static bool starts_with(const struct rom_file *file, const char *magic)
{
    return file->size >= strlen(magic) && memcmp(file->bytes, magic, strlen(magic)) == 0;
}

static void replace_bytes(struct rom_file *file, uint8_t *bytes, size_t size)
{
    free(file->bytes);
    file->bytes = bytes;
    file->size = size;
}

static const char *unpack(struct rom_file *file)
{
    uint8_t *bytes = malloc(ROM_FILE_LIMIT);
    z_stream stream = {.next_in = file->bytes,
                       .avail_in = (uInt)file->size,
                       .next_out = bytes,
                       .avail_out = ROM_FILE_LIMIT};
    if (!bytes || inflateInit2(&stream, GZIP_WINDOW) != Z_OK) {
        free(bytes);
        return "out of memory";
    }
    /* One gzip file may hold several streams, end to end. */
    int result;
    while ((result = inflate(&stream, Z_FINISH)) == Z_STREAM_END && stream.avail_in &&
           *stream.next_in == GZIP_MAGIC[0])
        inflateReset(&stream);
    inflateEnd(&stream);
    replace_bytes(file, bytes, ROM_FILE_LIMIT - stream.avail_out);
    if (result == Z_STREAM_END)
        return NULL;
    return stream.avail_out ? "the gzip data is damaged or cut short; copy it again" : TOO_LARGE;
}

static const char *decode_hex(struct rom_file *file)
{
    struct ihex hex = {.memory = malloc(ROM_MAX_SIZE), .room = ROM_MAX_SIZE};
    if (!hex.memory)
        return "out of memory";
    memset(hex.memory, ROM_ERASED, hex.room);
    const char *fault = ihex_decode(&hex, file->bytes, file->size);
    file->line = fault ? hex.line : 0;
    replace_bytes(file, hex.memory, hex.end);
    return fault;
}

static bool holds_s_records(const struct rom_file *file)
{
    struct textfile text;
    const char *line =
        textfile_decode_padded(&text, file->bytes, file->size) == 0 ? textfile_item(&text) : NULL;
    bool found = line && (*line == 'S' || *line == 's') && strlen(line) >= strlen("S9030000FC") &&
                 line[1 + strspn(line + 1, "0123456789ABCDEFabcdef")] == '\0';
    textfile_free(&text);
    return found;
}

static const char *name_other_format(const struct rom_file *file)
{
    static const struct {
        const char *magic, *fault;
    } archives[] = {
        {"PK\x03\x04", "this is a zip archive, not a ROM; unzip it, and name the ROM inside"},
        {"7z\xBC\xAF\x27\x1C", "this is a 7z archive, not a ROM; unpack it first"},
        {"\xFD\x37zXZ", "this is an xz archive, not a ROM; unpack it first"},
    };
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++)
        if (starts_with(file, archives[i].magic))
            return archives[i].fault;
    return holds_s_records(file) ? "this holds Motorola S-records; make it binary with "
                                   "'objcopy -I srec -O binary'"
                                 : NULL;
}

const char *rom_file_decode(struct rom_file *file)
{
    const char *fault = starts_with(file, GZIP_MAGIC) ? unpack(file) : NULL;
    if (!fault)
        fault = name_other_format(file);
    if (!fault && ihex_detect(file->bytes, file->size))
        fault = decode_hex(file);
    return !fault && file->size > ROM_MAX_SIZE ? TOO_LARGE : fault;
}

void rom_swap_bytes(uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint8_t first = bytes[i];
        bytes[i] = bytes[i + 1];
        bytes[i + 1] = first;
    }
}
