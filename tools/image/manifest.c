#include "tools/image/manifest.h"

#include "dzfs/layout/text.h"
#include "tools/cli/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MARK "dzfs-manifest"
#define VERSION "1"
#define BLANKS " \t"

static const char *time_or_dash(struct dzfs_time time, char text[DZFS_TIME_SIZE])
{
    return dzfs_format_time(time, text) ? text : "-";
}

char *manifest_format(const struct dzfs_info *info, const struct selection *selection)
{
    char *text = NULL, created[DZFS_TIME_SIZE], modified[DZFS_TIME_SIZE];
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    fprintf(stream, MARK " " VERSION "\nlabel \"%s\"\nserial %08" PRIX32 "\ncreated %s\n",
            info->label, info->serial, time_or_dash(info->created, created));
    if (dzfs_check_size(info->size) == 0)
        fprintf(stream, "size %" PRIu64 "\n", info->size);
    if (info->partitions > 1)
        fprintf(stream, "partitions %u\n", info->partitions);
    fputs("#    name           type attr load created             modified\n", stream);
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        char attributes[DZFS_ATTRIBUTES_SIZE];
        dzfs_format_attributes(file->meta.attributes, attributes);
        fprintf(stream, "file %-14s %-4s %-4s %04X %-19s %s\n", file->name,
                dzfs_type_name(file->meta.type), attributes[0] ? attributes : "-", file->meta.load,
                time_or_dash(file->meta.created, created),
                time_or_dash(file->meta.modified, modified));
    }
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

bool manifest_starts(const char *item)
{
    return strcspn(item, BLANKS) == strlen(MARK) && strncmp(item, MARK, strlen(MARK)) == 0 &&
           item[strlen(MARK)] != '\0';
}

/* Cut the first word off `*rest`. It is empty if there is none. */
static char *next_word(char **rest)
{
    char *word = *rest, *end = word + strcspn(word, BLANKS);
    *rest = end + strspn(end, BLANKS);
    *end = '\0';
    return word;
}

static bool parse_time(const char *text, struct dzfs_time *time)
{
    return strcmp(text, "-") == 0 || dzfs_parse_time(text, time);
}

static bool parse_number(const char *text, int base, uint64_t most, uint64_t *number)
{
    size_t digits = strspn(text, base == 16 ? "0123456789abcdefABCDEF" : "0123456789");
    *number = strtoull(text, NULL, base);
    return digits > 0 && text[digits] == '\0' && *number <= most;
}

static bool parse_label(char *text, struct manifest *manifest)
{
    size_t length = strlen(text);
    if (length >= 2 && text[0] == '"' && text[length - 1] == '"') {
        text[length - 1] = '\0';
        text++;
    }
    manifest->has_label = true;
    return (size_t)snprintf(manifest->label, DZFS_TEXT_SIZE, "%s", text) < DZFS_TEXT_SIZE;
}

/* These two return NULL, or what the line should have been. */
static const char *parse_setting(const char *key, char *value, struct manifest *manifest)
{
    uint64_t number;
    if (strcmp(key, "label") == 0)
        return parse_label(value, manifest) ? NULL : "a label of at most 16 characters";
    if (strcmp(key, "created") == 0)
        return parse_time(value, &manifest->created) ? NULL : "a time like 2023-11-09T19:23:42";
    if (strcmp(key, "size") == 0) {
        bool valid = parse_number(value, 10, DZFS_MAX_SIZE, &manifest->size) &&
                     dzfs_check_size(manifest->size) == 0;
        return valid ? NULL : "a disk's size in bytes";
    }
    if (strcmp(key, "serial") == 0) {
        bool valid = parse_number(value, 16, UINT32_MAX, &number);
        manifest->serial = (uint32_t)number;
        return valid ? NULL : "a serial number of 8 hex digits";
    }
    if (strcmp(key, "partitions") == 0) {
        bool valid = parse_number(value, 10, DZFS_MAX_PARTITIONS, &number);
        manifest->partitions = (unsigned)number;
        return valid ? NULL : "1, 2 or 3 partitions";
    }
    return "file, label, serial, created, size or partitions";
}

/* Fields after the name may be left off, and then are as `put` would make them. */
static const char *parse_properties(char *rest, struct source *source)
{
    struct changes *changes = &source->changes;
    if ((changes->has_type = *rest) && !dzfs_parse_type(next_word(&rest), &changes->type))
        return "a type such as EXE after the name";
    changes->clear = *rest ? UINT8_MAX : 0;
    if (*rest && !dzfs_parse_attributes(next_word(&rest), &changes->set))
        return "letters from RHSE, or -, after the type";
    if ((changes->has_load = *rest) && !dzfs_parse_address(next_word(&rest), &changes->load))
        return "a hex load address after the attributes";
    if ((*rest && !parse_time(next_word(&rest), &source->created)) ||
        (*rest && !parse_time(next_word(&rest), &source->modified)))
        return "times like 2023-11-09T19:23:42, or -";
    return *rest ? "nothing after the two times" : NULL;
}

static const char *parse_file(char *rest, const char *folder, struct sources *sources)
{
    const char *name = next_word(&rest);
    if (dzfs_check_name(name))
        return "a name that a disk can hold";
    if (sources->count == DZFS_MAX_FILES)
        return "no more than 1023 files";
    char *path;
    if (asprintf(&path, "%s/%s", folder, name) < 0)
        return "enough memory";
    struct source *source = sources_add(sources, path, name, false);
    free(path);
    return source ? parse_properties(rest, source) : "enough memory";
}

bool manifest_parse(struct textfile *text, const char *first, const char *path, const char *folder,
                    struct manifest *manifest, struct sources *sources)
{
    const char *expected = NULL, *version = first + strcspn(first, BLANKS);
    if (!manifest_starts(first) || strcmp(version + strspn(version, BLANKS), VERSION) != 0)
        expected = "'" MARK " " VERSION "'; a later version needs a newer dzfs";
    for (char *rest; !expected && (rest = textfile_item(text));) {
        const char *key = next_word(&rest);
        expected = strcmp(key, "file") == 0 ? parse_file(rest, folder, sources)
                                            : parse_setting(key, rest, manifest);
    }
    if (expected)
        cli_error("%s: line %u: expected %s", path, text->line, expected);
    return !expected;
}
