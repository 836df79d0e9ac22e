#include "tools/image/source.h"

#include "tools/cli/output.h"
#include "tools/host/hostfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GROWTH 256

static bool refuse(const struct sources *sources, const struct source *source, int error)
{
    const char *advice = "";
    if (error == DZFS_E_TOO_BIG)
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

/* `data` has room for one byte more than a file may hold. */
static int read_source(const char *path, uint8_t *data, size_t *size)
{
    bool standard_input = strcmp(path, "-") == 0;
    int fd = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return -errno;
    int error = hostfile_read(fd, data, DZFS_FILE_MAX + 1, size);
    if (!standard_input)
        close(fd);
    return !error && *size > DZFS_FILE_MAX ? DZFS_E_TOO_BIG : error;
}

static int hold(struct source *source)
{
    uint8_t data[DZFS_FILE_MAX + 1];
    int error = read_source(source->path, data, &source->held_size);
    if (error)
        return error;
    source->held = malloc(source->held_size + 1);
    if (!source->held)
        return -ENOMEM;
    memcpy(source->held, data, source->held_size);
    return 0;
}

static int inspect(const struct sources *sources, struct source *source)
{
    source->host_time = sources->clock.now;
    if (strcmp(source->path, "-") == 0)
        return hold(source);
    struct stat status;
    if (stat(source->path, &status) != 0)
        return -errno;
    if (S_ISDIR(status.st_mode))
        return -EISDIR;
    if (!S_ISREG(status.st_mode))
        return hold(source);
    source->host_time = status.st_mtime;
    /* Files under /proc claim to be empty, whatever they hold. */
    if (status.st_size == 0)
        return hold(source);
    if (status.st_size > DZFS_FILE_MAX)
        return DZFS_E_TOO_BIG;
    return access(source->path, R_OK) == 0 ? 0 : -errno;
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
    bool good = true;
    for (size_t i = 0; i < sources->count; i++) {
        struct source *source = &sources->items[i];
        int error = inspect(sources, source);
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

static void describe(const struct sources *sources, const struct source *source,
                     const uint8_t *data, size_t size, struct dzfs_meta *meta)
{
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
    uint8_t buffer[DZFS_FILE_MAX + 1];
    const uint8_t *data = source->held ? source->held : buffer;
    size_t size = source->held_size;
    int error = source->held ? 0 : read_source(source->path, buffer, &size);
    if (error)
        return refuse(sources, source, error);

    struct dzfs_meta meta;
    describe(sources, source, data, size, &meta);
    error = dzfs_write(volume, source->name, data, size, &meta, flags);
    if (error)
        image_error(sources->image, source->name, error);
    else if (!(flags & DZFS_DRY_RUN))
        image_check_load(sources->image, source->name, meta.load, size);
    return !error;
}

void sources_free(struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        free(sources->items[i].path);
        free(sources->items[i].name);
        free(sources->items[i].held);
    }
    free(sources->items);
    sources->items = NULL;
    sources->count = 0;
}
