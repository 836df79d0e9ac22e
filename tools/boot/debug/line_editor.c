#include "tools/boot/debug/line_editor.h"

#include "tools/cli/output.h"

#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
    LINES_KEPT = 500
};

struct line_editor {
    EditLine *edit;
    History *history;
    locale_t locale; /* the user's, for libedit alone; or NULL, which uselocale() ignores */
    const char *prompt;
    enum line_result result;
};

static struct line_editor *editor_of(EditLine *edit)
{
    struct line_editor *editor = NULL;
    el_get(edit, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *get_prompt(EditLine *edit)
{
    return editor_of(edit)->prompt;
}

static int get_character(EditLine *edit, wchar_t *character)
{
    struct line_editor *editor = editor_of(edit);
    mbstate_t state = {0};
    for (;;) {
        uint8_t key;
        editor->result = line_input_key(&key);
        if (editor->result != LINE_READ)
            return 0;
        size_t length = mbrtowc(character, (const char *)&key, 1, &state);
        if (length <= 1)
            return 1;
        if (length == (size_t)-1)
            state = (mbstate_t){0};
    }
}

static bool start(struct line_editor *editor)
{
    HistEvent event;
    editor->history = history_init();
    editor->edit = editor->history ? el_init("dzfs", stdin, stderr, stderr) : NULL;
    if (!editor->edit)
        return false;
    history(editor->history, &event, H_SETSIZE, LINES_KEPT);
    history(editor->history, &event, H_SETUNIQUE, 1);
    el_set(editor->edit, EL_CLIENTDATA, editor);
    el_set(editor->edit, EL_EDITOR, "emacs");
    el_set(editor->edit, EL_PROMPT, get_prompt);
    el_set(editor->edit, EL_GETCFN, get_character);
    el_set(editor->edit, EL_HIST, history, editor->history);
    el_set(editor->edit, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor->edit, EL_SETTY, "-d", "-isig", NULL); /* Ctrl-C only cancels the line */
    return true;
}

static enum line_result edit_line(struct line_editor *editor, char line[LINE_INPUT_SIZE])
{
    int count;
    editor->result = LINE_READ;
    el_set(editor->edit, EL_PREP_TERM, 1); /* before the prompt shows, so that no key is early */
    const char *text = el_gets(editor->edit, &count);
    if (!text || editor->result != LINE_READ) {
        putc('\n', stderr);
        return editor->result == LINE_READ ? LINE_END : editor->result;
    }
    if (snprintf(line, LINE_INPUT_SIZE, "%.*s", (int)strcspn(text, "\n"), text) >= LINE_INPUT_SIZE)
        return LINE_TOO_LONG;
    HistEvent event;
    if (*line)
        history(editor->history, &event, H_ENTER, line);
    return LINE_READ;
}

enum line_result line_editor_read(struct line_editor **editor, const char *prompt,
                                  char line[LINE_INPUT_SIZE])
{
    if (!*editor && (*editor = calloc(1, sizeof **editor)))
        (*editor)->locale = newlocale(LC_CTYPE_MASK, "", NULL);
    locale_t before = uselocale(*editor ? (*editor)->locale : NULL);
    enum line_result result = LINE_END;
    if (*editor && ((*editor)->edit || start(*editor))) {
        (*editor)->prompt = prompt;
        result = edit_line(*editor, line);
    } else {
        cli_error("out of memory");
    }
    uselocale(before);
    return result;
}

void line_editor_free(struct line_editor *editor)
{
    if (!editor)
        return;
    if (editor->edit)
        el_end(editor->edit);
    if (editor->history)
        history_end(editor->history);
    if (editor->locale)
        freelocale(editor->locale);
    free(editor);
}
