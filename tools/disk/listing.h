/* Printing files and times, for people and as JSON. */
#ifndef TOOLS_DISK_LISTING_H
#define TOOLS_DISK_LISTING_H

#include "tools/cli/json.h"
#include "tools/image/selection.h"

void list_names(const struct selection *selection);

/* A line a file: slot, type, attributes, load address, size, modification time and name. */
void list_long(const struct selection *selection);

/* The columns of dzOS's `cat`. */
void list_catalogue(const struct selection *selection);

void list_json(const struct selection *selection);

/* "2023-11-09 19:23:42", or question marks in that shape. */
void put_time(struct dzfs_time time);

/* One file, as `ls --json` shows it. */
void json_file(struct json *json, const char *key, const struct dzfs_stat *file);

/* "2023-11-09T19:23:42", or null. */
void json_time(struct json *json, const char *key, struct dzfs_time time);

#endif
