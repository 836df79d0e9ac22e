/* Text files as people save them: UTF-8 or UTF-16, with or without a BOM, and any line ends. */
#ifndef TOOLS_FORMATS_TEXTFILE_H
#define TOOLS_FORMATS_TEXTFILE_H

#include <stdbool.h>
#include <stddef.h>

#define TEXTFILE_END_MARK 0x1A /* ^Z, with which CP/M and DOS end a text */

struct textfile {
    char *text;    /* all of it, as UTF-8; bytes that were not UTF-16 pass unchanged */
    char *next;    /* where the next line starts */
    unsigned line; /* the number of the line last returned, from 1 */
    bool crlf;     /* that line ended with CR LF */
    bool trimmed;  /* it had trailing blanks */
    bool bom;      /* it began with a byte-order mark */
    bool utf16;
};

int textfile_read(struct textfile *file, const char *path, size_t limit); /* see host/infile.h */

/* Returns 0 or a negated errno: -EILSEQ if the bytes are not text. */
int textfile_decode(struct textfile *file, const void *bytes, size_t size);

/* The next line, without its ending or trailing blanks; NULL after the last. It may be edited. */
char *textfile_line(struct textfile *file);

/* The next line that is neither blank nor a # comment, without leading blanks either. */
char *textfile_item(struct textfile *file);

/* A sentence for an error from this module. */
const char *textfile_strerror(int error);

void textfile_free(struct textfile *file);

#endif
