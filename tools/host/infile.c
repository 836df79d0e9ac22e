#include "tools/host/infile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int read_until_end(int fd, uint8_t *bytes, size_t limit, size_t *size)
{
    while (*size <= limit) {
        ssize_t count = read(fd, bytes + *size, limit + 1 - *size);
        if (count == 0)
            return 0;
        if (count > 0)
            *size += (size_t)count;
        else if (errno != EINTR)
            return -errno;
    }
    return -EFBIG;
}

int infile_read(const char *path, size_t limit, uint8_t **bytes, size_t *size)
{
    *bytes = NULL;
    *size = 0;
    bool standard_input = strcmp(path, "-") == 0;
    int fd = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return -errno;
    uint8_t *room = malloc(limit + 1); /* pages that are never touched cost nothing */
    int error = room ? read_until_end(fd, room, limit, size) : -ENOMEM;
    if (!standard_input)
        close(fd);
    if (!error && !(*bytes = realloc(room, *size + 1)))
        error = -ENOMEM;
    if (error)
        free(room);
    return error;
}

int textfile_read(struct textfile *file, const char *path, size_t limit)
{
    uint8_t *bytes;
    size_t size;
    *file = (struct textfile){0};
    int error = infile_read(path, limit, &bytes, &size);
    if (!error)
        error = textfile_decode(file, bytes, size);
    free(bytes);
    return error;
}
