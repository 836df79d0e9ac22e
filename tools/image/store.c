#include "tools/image/store.h"

#include "tools/advice/warn.h"

/* Tries every file against the disk as it stands. */
static bool check_all_fit(const struct image *image, struct sources *sources, unsigned flags)
{
    struct dzfs_info info;
    dzfs_get_info(image->volume, &info);
    size_t new_files = 0;
    bool good = true;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        struct dzfs_stat old;
        source->replaces = dzfs_lookup(image->volume, source->name, &old) == 0;
        new_files += !source->replaces;
        if (source->replaces) {
            if (!source->created.year)
                source->created = old.meta.created;
            good = source_store(sources, source, image->volume, flags | DZFS_DRY_RUN) && good;
        }
    }
    return good && sources_fit(sources, new_files, info.free_slots, info.slots);
}

static bool store_some(struct advice_session *advice, const struct sources *sources, unsigned flags,
                       bool replacements)
{
    for (size_t i = 0; i < sources->count; i++) {
        const struct source *source = &sources->items[i];
        if (source->replaces != replacements)
            continue;
        if (!source_store(sources, source, advice->volume, flags))
            return false;
        advice_note(advice, source->name);
    }
    return true;
}

int store_sources(const struct image *image, struct sources *sources)
{
    unsigned flags = cli_has(image->args, "force") ? DZFS_REPLACE : 0;
    if (!check_all_fit(image, sources, flags))
        return CLI_FAILED;
    struct advice_session advice;
    advice_begin(&advice, image->path, image->volume);
    /* Replacements go first, while the block that they borrow is still free. */
    if (!store_some(&advice, sources, flags, true) || !store_some(&advice, sources, flags, false))
        return CLI_FAILED;
    advice_end(&advice);
    return CLI_DONE;
}
