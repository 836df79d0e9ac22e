/* Messages that stay text, whatever bytes a name or a path holds. */
#ifndef TOOLS_CLI_OUTPUT_H
#define TOOLS_CLI_OUTPUT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/* Writes "dzfs: MESSAGE" as one line on stderr, escaped as by cli_put_text(). */
void cli_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, as "dzfs: warning: MESSAGE". */
void cli_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, as "dzfs: note: MESSAGE": something worth knowing, though nothing is wrong. */
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same, as "dzfs: ", `kind` and the message. */
void cli_report(const char *kind, const char *format, va_list values)
    __attribute__((format(printf, 2, 0)));

/* Writes `text`, with control characters and bytes that are not UTF-8 as \xNN. */
void cli_put_text(FILE *stream, const char *text);

/* The length of the printable UTF-8 character at `start`, or 0 if there is none. */
size_t cli_printable_length(const char *start);

/*
 * Between these two, stdout and the messages above are kept in memory; then they come out in order.
 * A command does this while it has an image locked, because a write could wait for a slow reader,
 * or for a mount of that very image.
 */
void cli_hold_output(void);
void cli_release_output(void);

/* Flushes stdout. Returns false after reporting that it, or an earlier write, failed. */
bool cli_flush_output(void);

#endif
