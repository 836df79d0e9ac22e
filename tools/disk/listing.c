#include "tools/disk/listing.h"

#include "dzfs/layout/text.h"

#include <stdio.h>

/* Each attribute in a column of its own. */
static char *attribute_columns(unsigned attributes, char absent, char text[DZFS_ATTRIBUTES_SIZE])
{
    dzfs_format_attributes(~0U, text);
    for (unsigned bit = 0; text[bit]; bit++)
        if (!(attributes >> bit & 1))
            text[bit] = absent;
    return text;
}

static const char *readable_time(struct dzfs_time time, char text[DZFS_TIME_SIZE])
{
    if (!dzfs_format_time(time, text))
        return "\?\?\?\?-\?\?-\?\? \?\?:\?\?:\?\?";
    text[sizeof "2000-01-01" - 1] = ' ';
    return text;
}

void put_time(struct dzfs_time time)
{
    char text[DZFS_TIME_SIZE];
    fputs(readable_time(time, text), stdout);
}

void json_time(struct json *json, const char *key, struct dzfs_time time)
{
    char text[DZFS_TIME_SIZE];
    json_string(json, key, dzfs_format_time(time, text));
}

void list_names(const struct selection *selection)
{
    for (size_t i = 0; i < selection->count; i++)
        puts(selection->files[i].name);
}

void list_long(const struct selection *selection)
{
    char attributes[DZFS_ATTRIBUTES_SIZE], time[DZFS_TIME_SIZE];
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        printf("%4u  %-3s  %s  %04X  %5u  %s  %s\n", file->slot, dzfs_type_name(file->meta.type),
               attribute_columns(file->meta.attributes, '-', attributes), file->meta.load,
               file->size, readable_time(file->meta.modified, time), file->name);
    }
}

void list_catalogue(const struct selection *selection)
{
    static const char rule[] = "----------------------------------------";
    printf("Disk Catalogue\n%s%s\n%-15s %-6s %-22s %-14s %-12s %s\n%s%s\n", rule, rule, "File",
           "Type", "Last Modified", "Load Address", "Attributes", "Size", rule, rule);
    char attributes[DZFS_ATTRIBUTES_SIZE], text[DZFS_TIME_SIZE];
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        const char *time = readable_time(file->meta.modified, text);
        printf("%-15s %-6s %.2s-%.2s-%.4s  %s   %04X           %-11s %u\n", file->name,
               dzfs_type_name(file->meta.type), time + 8, time + 5, time, time + 11,
               file->meta.load, attribute_columns(file->meta.attributes, ' ', attributes),
               file->size);
    }
}

void json_file(struct json *json, const char *key, const struct dzfs_stat *file)
{
    char attributes[DZFS_ATTRIBUTES_SIZE];
    json_begin_object(json, key);
    json_string(json, "name", file->name);
    json_number(json, "slot", file->slot);
    json_number(json, "size", file->size);
    json_string(json, "type", dzfs_type_name(file->meta.type));
    json_string(json, "attributes", dzfs_format_attributes(file->meta.attributes, attributes));
    json_number(json, "load", file->meta.load);
    json_time(json, "created", file->meta.created);
    json_time(json, "modified", file->meta.modified);
    json_bool(json, "deleted", file->deleted);
    json_end_object(json);
}

void list_json(const struct selection *selection)
{
    struct json json = {0};
    json_begin_array(&json, NULL);
    for (size_t i = 0; i < selection->count; i++)
        json_file(&json, NULL, &selection->files[i]);
    json_end_array(&json);
}
