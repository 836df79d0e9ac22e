/* Without libedit, the only editing is Backspace. */
#include "tools/boot/debug/line_editor.h"

#include "tools/host/terminal.h"

#include <stdio.h>

enum {
    CTRL_D = 0x04,
    DELETE_KEY = 0x7F
};

static enum line_result edit_line(char line[LINE_INPUT_SIZE])
{
    size_t length = 0;
    for (;;) {
        uint8_t key;
        line[length] = '\0';
        fflush(stderr);
        enum line_result result = line_input_key(&key);
        if (result != LINE_READ || key == '\r' || key == '\n')
            return result;
        if (key == CTRL_D && length == 0)
            return LINE_END;
        if ((key == '\b' || key == DELETE_KEY) && length > 0) {
            while (--length > 0 && (line[length] & 0xC0) == 0x80)
                continue; /* the rest of a UTF-8 character */
            fputs("\b \b", stderr);
        } else if (key >= ' ' && key != DELETE_KEY && length + 1 < LINE_INPUT_SIZE) {
            line[length++] = (char)key;
            putc(key, stderr);
        }
    }
}

enum line_result line_editor_read(struct line_editor **editor, const char *prompt,
                                  char line[LINE_INPUT_SIZE])
{
    (void)editor;
    if (!terminal_take())
        return LINE_END;
    fputs(prompt, stderr);
    enum line_result result = edit_line(line);
    terminal_release();
    putc('\n', stderr);
    return result;
}

void line_editor_free(struct line_editor *editor)
{
    (void)editor;
}
