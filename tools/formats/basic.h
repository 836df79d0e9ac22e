/*
 * MS BASIC's programs: a listing as text, and the same as SAVE stores it.
 *
 * A saved program is a copy of memory. Its header starts with the address after its end, three
 * times. Then each line has the next line's address, its number, its text with a byte for each
 * keyword, and a 0. An address of 0 ends them.
 */
#ifndef TOOLS_FORMATS_BASIC_H
#define TOOLS_FORMATS_BASIC_H

#include "tools/formats/basic_dialect.h"

enum {
    BASIC_MAX_SIZE = 32768,
    BASIC_LINE_LENGTH = 72 /* the most that can be typed, with the line number */
};

/* Something to tell the user about a line of a listing. */
struct basic_remark {
    unsigned line;  /* of the text, from 1 */
    char text[160]; /* empty if there is nothing to say */
};

struct basic_program {
    uint8_t bytes[BASIC_MAX_SIZE];
    size_t size;
    struct basic_remark error, warning;
};

/* Whether a file is text that starts as a listing does: with a number and a statement. */
bool basic_is_listing(const void *bytes, size_t size);

/* Whether a file is a whole saved program. */
bool basic_is_program(const uint8_t *bytes, size_t size);

/* Where a whole saved program loads. */
uint16_t basic_load_address(const uint8_t *bytes);

/* Makes the program that typing a listing would. If it returns false, `error` says why. */
bool basic_tokenise(struct basic_program *program, const struct basic_dialect *dialect,
                    const void *listing, size_t size);

/*
 * The listing of a saved program, to be freed, which basic_tokenise() takes back. If it returns
 * NULL, `error` says why.
 */
char *basic_list(const struct basic_dialect *dialect, const uint8_t *bytes, size_t size,
                 struct basic_remark *error);

#endif
