/* Fuzzes the text parsers: file lists, manifests and _disks.cfg. Run it with -close_fd_mask=2. */
#include "tests/fuzz/fuzz.h"
#include "tools/formats/cardfile.h"
#include "tools/image/contents.h"

#include <stdlib.h>
#include <string.h>

static void parse_list(struct textfile *text)
{
    struct manifest manifest = {0};
    struct sources sources = {.image = "image"};
    bool accepted = contents_parse(text, "list", "folder", &manifest, &sources);
    if (sources.count > DZFS_MAX_FILES)
        abort();
    /* A manifest may name only files inside its own folder. */
    for (size_t i = 0; accepted && i < sources.count; i++)
        if (!sources.items[i].listed && dzfs_check_name(sources.items[i].path + strlen("folder/")))
            abort();
    sources_free(&sources);
}

static void parse_card(struct textfile *text)
{
    struct card card = {0};
    if (card_parse(&card, text) || card.count > CARD_MAX_DISKS)
        abort();
    card_free(&card);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    void (*const parsers[])(struct textfile *) = {parse_list, parse_card};
    for (size_t i = 0; i < 2; i++) {
        struct textfile text;
        if (textfile_decode(&text, input, size) == 0)
            parsers[i](&text);
        textfile_free(&text);
    }
    return 0;
}
