/* A file's properties as text, spelled the same way by every tool. Not installed. */
#ifndef DZFS_LAYOUT_TEXT_H
#define DZFS_LAYOUT_TEXT_H

#include "dzfs/dzfs.h"

#define DZFS_ATTRIBUTES_SIZE 5
#define DZFS_TIME_SIZE 20

/* "USR", "EXE" and so on; "10" to "15" for the types that have no name. */
const char *dzfs_type_name(unsigned type);

/* A type's name in either case, or its number. */
bool dzfs_parse_type(const char *text, uint8_t *type);

/* The letters that are set, in the order RHSE; empty for none. Returns `text`. */
char *dzfs_format_attributes(unsigned attributes, char text[DZFS_ATTRIBUTES_SIZE]);

/* Any of RHSE, in any order and either case. Dashes are ignored, so "" and "-" mean none. */
bool dzfs_parse_attributes(const char *text, uint8_t *attributes);

/* A 16-bit hex address: 4420, 0x4420, $4420 or 4420h. */
bool dzfs_parse_address(const char *text, uint16_t *address);

/* "2023-11-09T19:23:42". Returns `text`, or NULL for an impossible date. */
char *dzfs_format_time(struct dzfs_time time, char text[DZFS_TIME_SIZE]);

/* The reverse. False unless a disk can hold the time. */
bool dzfs_parse_time(const char *text, struct dzfs_time *time);

#endif
