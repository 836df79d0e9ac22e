#include "tools/cli/json.h"

#include "tools/cli/output.h"

#include <inttypes.h>

static void put_string(const char *text)
{
    putchar('"');
    while (*text) {
        size_t length = cli_printable_length(text);
        if (length == 0) {
            printf("\\u%04x", (unsigned char)*text++);
            continue;
        }
        if (*text == '"' || *text == '\\')
            putchar('\\');
        while (length--)
            putchar(*text++);
    }
    putchar('"');
}

static void start_value(struct json *json, const char *key)
{
    if (json->after_value)
        putchar(',');
    if (key) {
        put_string(key);
        putchar(':');
    }
    json->after_value = true;
}

static void begin(struct json *json, const char *key, char bracket)
{
    bool new_line = json->after_value && !key && bracket == '{';
    start_value(json, key);
    if (new_line)
        putchar('\n');
    putchar(bracket);
    json->depth++;
    json->after_value = false;
}

static void end(struct json *json, char bracket)
{
    putchar(bracket);
    json->after_value = --json->depth > 0;
    if (json->depth == 0)
        putchar('\n');
}

void json_begin_object(struct json *json, const char *key)
{
    begin(json, key, '{');
}

void json_end_object(struct json *json)
{
    end(json, '}');
}

void json_begin_array(struct json *json, const char *key)
{
    begin(json, key, '[');
}

void json_end_array(struct json *json)
{
    end(json, ']');
}

void json_string(struct json *json, const char *key, const char *text)
{
    start_value(json, key);
    if (text)
        put_string(text);
    else
        fputs("null", stdout);
}

void json_number(struct json *json, const char *key, uint64_t number)
{
    start_value(json, key);
    printf("%" PRIu64, number);
}

void json_bool(struct json *json, const char *key, bool value)
{
    start_value(json, key);
    fputs(value ? "true" : "false", stdout);
}

void json_null(struct json *json, const char *key)
{
    json_string(json, key, NULL);
}
