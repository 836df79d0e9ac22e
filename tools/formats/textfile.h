/* Text files as people save them: UTF-8, -16 or -32, with or without a BOM, and any line ends. */
#ifndef TOOLS_FORMATS_TEXTFILE_H
#define TOOLS_FORMATS_TEXTFILE_H

#include <stdbool.h>
#include <stddef.h>

struct textfile {
    char *text;    /* all of it, as UTF-8; a file in an 8-bit encoding is unchanged */
    char *next;    /* where the next line starts */
    unsigned line; /* the number of the line last returned, from 1 */
    bool crlf;     /* that line ended with CR LF */
    bool trimmed;  /* it had trailing blanks */
    bool bom;      /* it began with a byte-order mark */
    bool utf16;
};

/* Returns 0 or a negated errno: -EILSEQ if the bytes are not text. */
int textfile_decode(struct textfile *file, const void *bytes, size_t size);

/*
 * The same for a file that may have come by paper tape or XMODEM: NULs are dropped, and so is all
 * that follows a ^Z. Almost any bytes then pass as text.
 */
int textfile_decode_padded(struct textfile *file, const void *bytes, size_t size);

/* The next line, without its ending; NULL after the last. It may be edited. */
char *textfile_whole_line(struct textfile *file);

/* The same, without trailing blanks. */
char *textfile_line(struct textfile *file);

/* The next line that is neither blank nor a # comment, without leading blanks either. */
char *textfile_item(struct textfile *file);

/* A sentence for an error from this module. */
const char *textfile_strerror(int error);

void textfile_free(struct textfile *file);

#endif
