#include "tools/disk/listing.h"

#include "dzfs/layout/text.h"
#include "tools/cli/output.h"

#include <stdio.h>
#include <string.h>

#define GAP 2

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

void put_json_time(struct dzfs_time time)
{
    char text[DZFS_TIME_SIZE];
    cli_put_json(stdout, dzfs_format_time(time, text));
}

void list_names(const struct selection *selection)
{
    for (size_t i = 0; i < selection->count; i++)
        puts(selection->files[i].name);
}

/* Each of these fills a column and the gap after it, and returns where the next one starts. */
static char *number_column(char *at, unsigned value, size_t width, unsigned base)
{
    memset(at, ' ', width + GAP);
    for (size_t i = width; i-- > 0 && (value || i == width - 1 || base == 16); value /= base)
        at[i] = "0123456789ABCDEF"[value % base];
    return at + width + GAP;
}

static char *text_column(char *at, const char *text, size_t width)
{
    memset(at, ' ', width + GAP);
    memcpy(at, text, strnlen(text, width));
    return at + width + GAP;
}

/* With printf, formatting would take longer than all the rest of `ls -l`. */
void list_long(const struct selection *selection)
{
    char line[128], attributes[DZFS_ATTRIBUTES_SIZE], time[DZFS_TIME_SIZE];
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        char *at = number_column(line, file->slot, 4, 10);
        at = text_column(at, dzfs_type_name(file->meta.type), 3);
        at = text_column(at, attribute_columns(file->meta.attributes, '-', attributes), 4);
        at = number_column(at, file->meta.load, 4, 16);
        at = number_column(at, file->size, 5, 10);
        at = text_column(at, readable_time(file->meta.modified, time), DZFS_TIME_SIZE - 1);
        at = stpcpy(at, file->name);
        *at++ = '\n';
        fwrite(line, 1, (size_t)(at - line), stdout);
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

void list_json(const struct selection *selection)
{
    char attributes[DZFS_ATTRIBUTES_SIZE];
    putchar('[');
    for (size_t i = 0; i < selection->count; i++) {
        const struct dzfs_stat *file = &selection->files[i];
        fputs(i ? ",\n{\"name\":" : "{\"name\":", stdout);
        cli_put_json(stdout, file->name);
        printf(",\"slot\":%u,\"size\":%u,\"type\":\"%s\",\"attributes\":\"%s\",\"load\":%u,"
               "\"created\":",
               file->slot, file->size, dzfs_type_name(file->meta.type),
               dzfs_format_attributes(file->meta.attributes, attributes), file->meta.load);
        put_json_time(file->meta.created);
        fputs(",\"modified\":", stdout);
        put_json_time(file->meta.modified);
        printf(",\"deleted\":%s}", file->deleted ? "true" : "false");
    }
    puts("]");
}
