/* A line typed at the terminal: with editing and history if libedit was built in, else plainly. */
#ifndef TOOLS_BOOT_DEBUG_LINE_EDITOR_H
#define TOOLS_BOOT_DEBUG_LINE_EDITOR_H

#include "tools/boot/debug/line_input.h"

struct line_editor;

/* Shows `prompt` on stderr and reads a line. `*editor` starts as NULL, and keeps the history. */
enum line_result line_editor_read(struct line_editor **editor, const char *prompt,
                                  char line[LINE_INPUT_SIZE]);

void line_editor_free(struct line_editor *editor);

#endif
