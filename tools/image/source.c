#include "tools/image/source.h"

#include "tools/cli/output.h"
#include "tools/formats/ihex.h"
#include "tools/host/hostfile.h"
#include "tools/host/infile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define GROWTH 256

bool source_has_extension(const struct source *source, const char *extension)
{
    const char *dots[] = {strrchr(source->path, '.'), strrchr(source->name, '.')};
    return (dots[0] && strcasecmp(dots[0], extension) == 0) ||
           (dots[1] && strcasecmp(dots[1], extension) == 0);
}

bool source_may_shrink(const struct source *source)
{
    return source_has_extension(source, ".bas") || source_has_extension(source, ".hex") ||
           source_has_extension(source, ".ihx");
}

static bool refuse(const struct sources *sources, const struct source *source, int error)
{
    const char *advice = "";
    if (error == DZFS_E_TOO_BIG && !sources->converting && source_may_shrink(source))
        advice = "; --convert stores it as the machine needs it, which is smaller";
    else if (error == DZFS_E_TOO_BIG)
        advice = "; split it";
    else if (error == -EISDIR)
        advice = "; DZFS has no folders";
    cli_error("%s: %s: %s%s", sources->image, source->path, dzfs_strerror(error), advice);
    return false;
}

static const char *last_component(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

struct source *sources_add(struct sources *sources, const char *path, const char *name, bool bare)
{
    struct source *items = sources->items;
    if (sources->count % GROWTH == 0)
        items = reallocarray(items, sources->count + GROWTH, sizeof *items);
    if (items) {
        sources->items = items;
        struct source *source = &items[sources->count++];
        *source = (struct source){.path = strdup(path),
                                  .name = strdup(name ? name : last_component(path))};
        if (source->path && source->name) {
            char *dot = strrchr(source->name, '.');
            if (!name && bare && dot && dot != source->name)
                *dot = '\0';
            return source;
        }
    }
    cli_error("out of memory");
    return NULL;
}

static int read_source(const struct sources *sources, struct source *source)
{
    size_t limit = sources->converting ? IHEX_FILE_LIMIT : DZFS_FILE_MAX;
    int error = infile_read(source->path, limit, &source->data, &source->size);
    return error == -EFBIG ? DZFS_E_TOO_BIG : error;
}

static int inspect(const struct sources *sources, struct source *source, dev_t image_device)
{
    source->host_time = sources->clock.now;
    if (strcmp(source->path, "-") == 0)
        return read_source(sources, source);
    struct stat status;
    if (stat(source->path, &status) != 0)
        return -errno;
    if (S_ISDIR(status.st_mode))
        return -EISDIR;
    if (S_ISREG(status.st_mode))
        source->host_time = status.st_mtime;
    /* Another file system may be the image's own mount, or /proc, whose files claim to be empty. */
    if (sources->converting || !S_ISREG(status.st_mode) || status.st_dev != image_device)
        return read_source(sources, source);
    if (status.st_size > DZFS_FILE_MAX)
        return DZFS_E_TOO_BIG;
    return access(source->path, R_OK) == 0 ? 0 : -errno;
}

bool source_set_data(struct source *source, const void *data, size_t size)
{
    free(source->data);
    source->data = malloc(size + 1);
    source->size = source->data ? size : 0;
    if (source->data)
        memcpy(source->data, data, size);
    else
        cli_error("out of memory");
    return source->data != NULL;
}

static int compare_names(const void *a, const void *b, void *context)
{
    const struct source *items = context;
    size_t first = *(const size_t *)a, second = *(const size_t *)b;
    int order = strcmp(items[first].name, items[second].name);
    return order ? order : first < second ? -1 : 1;
}

static bool names_differ(const struct sources *sources)
{
    size_t *order = calloc(sources->count + 1, sizeof *order);
    if (!order) {
        cli_error("out of memory");
        return false;
    }
    for (size_t i = 0; i < sources->count; i++)
        order[i] = i;
    qsort_r(order, sources->count, sizeof *order, compare_names, sources->items);
    bool differ = true;
    for (size_t i = 1; i < sources->count; i++) {
        const struct source *first = &sources->items[order[i - 1]],
                            *second = &sources->items[order[i]];
        if (strcmp(first->name, second->name) == 0) {
            cli_error("%s: %s and %s would both be named %s; rename one", sources->image,
                      first->path, second->path, first->name);
            differ = false;
        }
    }
    free(order);
    return differ;
}

bool sources_check(struct sources *sources)
{
    dev_t image_device = hostfile_device(sources->image);
    bool good = true;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        int error = inspect(sources, source, image_device);
        if (error) {
            good = refuse(sources, source, error);
        } else if ((error = dzfs_check_name(source->name))) {
            cli_error("%s: %s: %s; rename it, or store it with 'dzfs put --as NAME'",
                      sources->image, source->name, dzfs_strerror(error));
            good = false;
        }
    }
    return good && names_differ(sources);
}

bool sources_check_sizes(const struct sources *sources)
{
    bool good = true;
    for (size_t i = 0; i < sources->count; i++)
        if (sources->items[i].size > DZFS_FILE_MAX)
            good = refuse(sources, &sources->items[i], DZFS_E_TOO_BIG);
    return good;
}

bool sources_fit(const struct sources *sources, size_t needed, uint32_t room, uint32_t slots)
{
    if (needed <= room)
        return true;
    const char *advice =
        slots < DZFS_VISIBLE_SLOTS ? "or make the image larger"
        : slots == DZFS_VISIBLE_SLOTS
            ? "or use --all-slots for up to 1023, though dzOS sees no more than 1008"
            : "or use a second disk";
    cli_error(
        "%s: %s: it holds at most %u files, and has room for %u more, not %zu; store fewer, %s",
        sources->image, dzfs_strerror(DZFS_E_FULL), slots, room, needed, advice);
    return false;
}

void source_describe(const struct sources *sources, const struct source *source,
                     struct dzfs_meta *meta)
{
    const uint8_t *data = source->data;
    size_t size = source->size;
    dzfs_guess_meta(last_component(source->path), data, size, meta);
    if (meta->type == DZFS_TYPE_USR)
        dzfs_guess_meta(source->name, data, size, meta);
    if (source->listed && meta->type == DZFS_TYPE_BIN)
        dzfs_assume_program(data, size, meta);
    changes_apply(&source->changes, meta);

    const struct clock *clock = &sources->clock;
    meta->modified = source->modified.year ? clock_limit(clock, source->modified)
                                           : clock_to_disk(clock, source->host_time);
    meta->created = source->created.year ? clock_limit(clock, source->created) : meta->modified;
}

bool source_store(const struct sources *sources, const struct source *source, dzfs_volume *volume,
                  unsigned flags)
{
    struct source read = *source;
    int error = source->data ? 0 : read_source(sources, &read);
    if (error)
        return refuse(sources, source, error);

    struct dzfs_meta meta;
    source_describe(sources, &read, &meta);
    error = dzfs_write(volume, source->name, read.data, read.size, &meta, flags);
    if (error)
        image_error(sources->image, source->name, error);
    if (!source->data)
        free(read.data);
    return !error;
}

void sources_drop_last(struct sources *sources)
{
    struct source *source = &sources->items[--sources->count];
    free(source->path);
    free(source->name);
    free(source->data);
}

void sources_free(struct sources *sources)
{
    while (sources->count)
        sources_drop_last(sources);
    free(sources->items);
    sources->items = NULL;
}
