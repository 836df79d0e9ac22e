/* A gzip image is unpacked into memory. A sync packs it into a new file, renamed over the old. */
#include "dzfs/device/gzip.h"

#include "dzfs/device/host.h"
#include "dzfs/device/replace.h"
#include "dzfs/layout/bytes.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define CHUNK 32768
#define GZIP_WINDOW (16 + MAX_WBITS)

struct gzip {
    struct dzfs_locked_device base;
    char *path; /* absolute, with links resolved; NULL if it is only read */
    uint8_t *bytes;
    bool dirty;
};

/* Copy into memory fresh from calloc. Skipping the zeros leaves their pages unallocated. */
static void copy_sparse(uint8_t *to, const uint8_t *from, size_t size)
{
    for (size_t done = 0; done < size; done += CHUNK) {
        size_t step = size - done < CHUNK ? size - done : CHUNK;
        if (!filled_with(from + done, step, 0))
            memcpy(to + done, from + done, step);
    }
}

struct unpacker {
    z_stream stream;
    uint8_t *bytes; /* receives the first `room` bytes; the rest are only counted */
    size_t room, total;
    bool between_members;
};

static int unpack_input(struct unpacker *unpacker)
{
    z_stream *stream = &unpacker->stream;
    uint8_t output[CHUNK];
    do {
        if (unpacker->between_members) {
            if (filled_with(stream->next_in, stream->avail_in, 0))
                return 0; /* padding, as tapes and some downloads leave */
            inflateReset(stream);
        }
        stream->next_out = output;
        stream->avail_out = CHUNK;
        int status = inflate(stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
            return status == Z_MEM_ERROR ? -ENOMEM : DZFS_E_GZIP;
        unpacker->between_members = status == Z_STREAM_END;

        size_t size = CHUNK - stream->avail_out;
        if (unpacker->total + size <= unpacker->room)
            copy_sparse(unpacker->bytes + unpacker->total, output, size);
        unpacker->total += size;
        if (unpacker->total > DZFS_GZIP_LIMIT)
            return DZFS_E_GZIP_LIMIT;
    } while (stream->avail_in > 0 || stream->avail_out == 0);
    return 0;
}

/* Unpack into `*size` new bytes, and set `*size` to what the file really holds. */
static int unpack(struct gzip *gzip, uint64_t packed, size_t *size)
{
    free(gzip->bytes);
    gzip->bytes = calloc(*size + 1, 1);
    struct unpacker unpacker = {.bytes = gzip->bytes, .room = *size};
    if (!gzip->bytes || inflateInit2(&unpacker.stream, GZIP_WINDOW) != Z_OK)
        return -ENOMEM;

    uint8_t input[CHUNK];
    int error = 0;
    for (uint64_t offset = 0; offset < packed && !error; offset += CHUNK) {
        unpacker.stream.next_in = input;
        unpacker.stream.avail_in = packed - offset < CHUNK ? (uInt)(packed - offset) : CHUNK;
        error = dzfs_host_read(gzip->base.lock.fd, input, unpacker.stream.avail_in, offset);
        if (!error)
            error = unpack_input(&unpacker);
    }
    inflateEnd(&unpacker.stream);
    *size = unpacker.total;
    return error || unpacker.between_members ? error : DZFS_E_GZIP;
}

/*
 * The trailer gives the size, but only of the last member, and may lie. So it decides how much is
 * kept on a first pass, which counts the rest; nothing over the limit is ever held in memory.
 */
static int load(struct gzip *gzip)
{
    uint8_t trailer[4];
    off_t packed = lseek(gzip->base.lock.fd, 0, SEEK_END);
    if (packed <= 0)
        return packed < 0 ? -errno : 0;
    if (packed < (off_t)sizeof trailer)
        return DZFS_E_GZIP;
    int error = dzfs_host_read(gzip->base.lock.fd, trailer, sizeof trailer, (uint64_t)packed - 4);
    if (error)
        return error;

    size_t claimed = get32(trailer) <= DZFS_GZIP_LIMIT ? get32(trailer) : 0;
    size_t size = claimed;
    error = unpack(gzip, (uint64_t)packed, &size);
    if (!error && size > claimed) {
        claimed = size;
        error = unpack(gzip, (uint64_t)packed, &size);
    }
    if (error || size > claimed)
        return error ? error : DZFS_E_GZIP;
    gzip->base.device.sectors = (uint32_t)(size / DZFS_SECTOR_SIZE);
    gzip->base.device.odd_bytes = (uint32_t)(size % DZFS_SECTOR_SIZE);
    return 0;
}

static int pack(void *context, int fd)
{
    const struct gzip *gzip = context;
    z_stream stream = {.next_in = gzip->bytes,
                       .avail_in = (uInt)dzfs_device_bytes(&gzip->base.device)};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return -ENOMEM;
    uint8_t output[CHUNK];
    int error = 0;
    for (int status = Z_OK; status == Z_OK && !error;) {
        uint64_t offset = stream.total_out;
        stream.next_out = output;
        stream.avail_out = CHUNK;
        status = deflate(&stream, Z_FINISH);
        error = status == Z_OK || status == Z_STREAM_END
                    ? dzfs_host_write(fd, output, CHUNK - stream.avail_out, offset)
                    : DZFS_E_GZIP;
    }
    deflateEnd(&stream);
    return error;
}

static int write_back(struct gzip *gzip)
{
    struct dzfs_lock *lock = &gzip->base.lock;
    int fd;
    int error = dzfs_replace_file(gzip->path, lock->fd, &lock->status, pack, gzip, &fd);
    if (error)
        return error;
    close(lock->fd);
    lock->fd = fd;
    lock->written = true;
    return fstat(fd, &lock->status) == 0 ? dzfs_host_sync_folder(gzip->path) : -errno;
}

static int gzip_sync(struct dzfs_device *device)
{
    struct gzip *gzip = (struct gzip *)device;
    if (!gzip->dirty)
        return 0;
    dzfs_lock_mark_syncing(&gzip->base.lock, true);
    int error = write_back(gzip);
    dzfs_lock_mark_syncing(&gzip->base.lock, false);
    gzip->dirty = error != 0;
    return error;
}

/* If the file cannot be read again, the device is left empty rather than wrong. */
static int gzip_revert(struct dzfs_device *device)
{
    struct gzip *gzip = (struct gzip *)device;
    if (!gzip->dirty)
        return 0;
    gzip->dirty = false;
    device->sectors = device->odd_bytes = 0;
    return load(gzip);
}

static int gzip_read(struct dzfs_device *device, uint32_t sector, uint32_t count, void *buffer)
{
    const uint8_t *bytes = ((struct gzip *)device)->bytes + (size_t)sector * DZFS_SECTOR_SIZE;
    memcpy(buffer, bytes, (size_t)count * DZFS_SECTOR_SIZE);
    return 0;
}

static int gzip_write(struct dzfs_device *device, uint32_t sector, uint32_t count,
                      const void *buffer)
{
    struct gzip *gzip = (struct gzip *)device;
    uint8_t *bytes = gzip->bytes + (size_t)sector * DZFS_SECTOR_SIZE;
    size_t size = (size_t)count * DZFS_SECTOR_SIZE;
    if (memcmp(bytes, buffer, size) != 0) {
        memcpy(bytes, buffer, size);
        gzip->dirty = true;
    }
    return 0;
}

static int gzip_resize(struct dzfs_device *device, uint64_t bytes)
{
    struct gzip *gzip = (struct gzip *)device;
    if (bytes > DZFS_GZIP_LIMIT)
        return DZFS_E_SIZE;
    uint8_t *resized = calloc((size_t)bytes + 1, 1);
    if (!resized)
        return -ENOMEM;
    uint64_t old = dzfs_device_bytes(device);
    copy_sparse(resized, gzip->bytes, (size_t)(old < bytes ? old : bytes));
    free(gzip->bytes);
    gzip->bytes = resized;
    gzip->dirty = true;
    return 0;
}

static void free_gzip(struct gzip *gzip)
{
    free(gzip->bytes);
    free(gzip->path);
    free(gzip);
}

static void gzip_destroy(struct dzfs_device *device)
{
    dzfs_lock_close(&((struct gzip *)device)->base.lock);
    free_gzip((struct gzip *)device);
}

bool dzfs_is_gzip(int fd)
{
    static const uint8_t magic[] = {0x1F, 0x8B, 0x08};
    uint8_t start[sizeof magic];
    return dzfs_host_read(fd, start, sizeof start, 0) == 0 &&
           memcmp(start, magic, sizeof magic) == 0;
}

int dzfs_gzip_device(const char *path, const struct dzfs_lock *lock, bool writable,
                     struct dzfs_locked_device **device)
{
    static const struct dzfs_device_ops ops = {.read = gzip_read,
                                               .write = gzip_write,
                                               .sync = gzip_sync,
                                               .resize = gzip_resize,
                                               .destroy = gzip_destroy,
                                               .revert = gzip_revert};
    struct gzip *gzip = malloc(sizeof *gzip);
    if (!gzip)
        return -ENOMEM;
    *gzip = (struct gzip){
        .base = {.device = {.ops = &ops, .read_only = !writable, .deferred = true}, .lock = *lock},
    };
    int error = writable && !(gzip->path = realpath(path, NULL)) ? -errno : load(gzip);
    if (error) {
        free_gzip(gzip);
        return error;
    }
    *device = &gzip->base;
    return 0;
}
