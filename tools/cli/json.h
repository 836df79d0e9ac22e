/*
 * The one JSON writer. It prints to stdout, and adds the commas, quotes and final newline:
 *
 *     struct json json = {0};
 *     json_begin_object(&json, NULL);
 *     json_string(&json, "label", "GAMES");
 *     json_end_object(&json);
 *
 * `key` is the member's name inside an object, and NULL anywhere else.
 */
#ifndef TOOLS_CLI_JSON_H
#define TOOLS_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>

struct json {
    unsigned depth;
    bool after_value; /* the next value needs a comma */
};

/* In an array, each object after the first starts a new line. */
void json_begin_object(struct json *json, const char *key);
void json_end_object(struct json *json);
void json_begin_array(struct json *json, const char *key);
void json_end_array(struct json *json);

/* NULL gives null. Bytes that are not UTF-8 are taken as Latin-1. */
void json_string(struct json *json, const char *key, const char *text);
void json_number(struct json *json, const char *key, uint64_t number);
void json_bool(struct json *json, const char *key, bool value);
void json_null(struct json *json, const char *key);

#endif
