#include "tools/formats/cardfile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int add_comment(struct card *card, const char *line)
{
    size_t length = card->comments ? strlen(card->comments) : 0;
    char *longer = realloc(card->comments, length + strlen(line) + sizeof "\r\n");
    if (!longer)
        return -ENOMEM;
    stpcpy(stpcpy(longer + length, line), "\r\n");
    card->comments = longer;
    return 0;
}

static int add_disk(struct card *card, const struct textfile *text, const char *name, bool indented)
{
    if (card->count == CARD_MAX_DISKS) {
        card->ignored++;
        return 0;
    }
    char *copy = strdup(name);
    if (!copy)
        return -ENOMEM;
    card->disks[card->count++] = (struct card_disk){
        .name = copy, .line = text->line, .crlf = text->crlf, .padded = indented || text->trimmed};
    return 0;
}

int card_parse(struct card *card, struct textfile *text)
{
    card->bom = text->bom;
    card->utf16 = text->utf16;
    int error = 0;
    for (const char *line; !error && (line = textfile_line(text));) {
        const char *start = line + strspn(line, " \t");
        if (*start == '#')
            error = add_comment(card, start);
        else if (*start)
            error = add_disk(card, text, start, start != line);
        else if (!card->blank_line)
            card->blank_line = text->line;
    }
    return error;
}

void card_free(struct card *card)
{
    for (size_t i = 0; i < card->count; i++) {
        free(card->disks[i].name);
        free(card->disks[i].path);
    }
    free(card->comments);
    free(card->path);
    *card = (struct card){0};
}
