/*
 * shuffle MOUNT FOLDER SEED COUNT: makes the same random calls on a mount and on a host folder, and
 * exits with 1 at the first difference. The host is held to DZFS's file size by a resource limit.
 */
#include "tests/harness/unit.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LIMIT = 32768,
    NAMES = 40, /* enough to span three table sectors */
    HANDLES = 8,
    SUCCESSES_WANTED = 3, /* one call in this many at least, or the run has shown little */
};

struct side {
    int folder;
    int handles[HANDLES];
    uint8_t seen[LIMIT + 1]; /* what the last call read */
    size_t seen_size;
};

/* One call's arguments, of which each operation takes what it needs. */
struct call {
    char name[16], other[16];
    unsigned handle;
    uint32_t choice;
    off_t offset;
    size_t size;
    const uint8_t *data;
};

static long do_close(struct side *side, const struct call *call)
{
    int file = side->handles[call->handle];
    side->handles[call->handle] = -1;
    return close(file);
}

static long do_open(struct side *side, const struct call *call)
{
    static const int flags[] = {
        O_RDONLY,
        O_RDWR,
        O_RDWR | O_CREAT,
        O_RDWR | O_CREAT | O_TRUNC,
        O_RDWR | O_CREAT | O_EXCL,
        O_RDWR | O_CREAT | O_APPEND,
        O_WRONLY | O_CREAT | O_TRUNC,
    };
    int file = openat(side->folder, call->name, flags[call->choice % COUNT_OF(flags)], 0644);
    if (file < 0)
        return -1;
    long result = side->handles[call->handle] >= 0 ? do_close(side, call) : 0;
    side->handles[call->handle] = file;
    return result;
}

static long do_write(struct side *side, const struct call *call)
{
    return pwrite(side->handles[call->handle], call->data, call->size, call->offset);
}

static long see(struct side *side, int file, size_t size, off_t offset)
{
    /* Without this, the kernel would answer from its cache and hide the daemon's mistakes. */
    posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
    ssize_t count = pread(file, side->seen, size, offset);
    side->seen_size = count > 0 ? (size_t)count : 0;
    return count;
}

static long do_read(struct side *side, const struct call *call)
{
    return see(side, side->handles[call->handle], call->size, call->offset);
}

static long do_read_whole(struct side *side, const struct call *call)
{
    int file = openat(side->folder, call->name, O_RDONLY);
    if (file < 0)
        return -1;
    long count = see(side, file, sizeof side->seen, 0);
    return close(file) ? -1 : count;
}

static long do_truncate(struct side *side, const struct call *call)
{
    return ftruncate(side->handles[call->handle], call->offset);
}

static long do_truncate_by_name(struct side *side, const struct call *call)
{
    return fchdir(side->folder) ? -1 : truncate(call->name, call->offset);
}

static long do_map(struct side *side, const struct call *call)
{
    struct stat status;
    int file = side->handles[call->handle];
    if (fstat(file, &status) != 0)
        return -1;
    size_t size = (size_t)status.st_size;
    uint8_t *map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (map == MAP_FAILED)
        return -1;
    size_t start = (size_t)call->offset % size;
    memcpy(map + start, call->data, call->size < size - start ? call->size : size - start);
    memcpy(side->seen, map, size);
    side->seen_size = size;
    return munmap(map, size);
}

static long do_fsync(struct side *side, const struct call *call)
{
    return fsync(side->handles[call->handle]);
}

static long do_unlink(struct side *side, const struct call *call)
{
    return unlinkat(side->folder, call->name, 0);
}

static long do_rename(struct side *side, const struct call *call)
{
    unsigned flags = call->choice % 4 ? 0 : RENAME_NOREPLACE;
    return renameat2(side->folder, call->name, side->folder, call->other, flags);
}

/* As rsync and gio do it, through a name that the disk cannot hold. */
static long do_save(struct side *side, const struct call *call)
{
    static const char draft[] = ".goutputstream-Ab12Cd";
    struct stat old;
    mode_t mode = fstatat(side->folder, call->name, &old, 0) == 0 ? old.st_mode : 0644;
    int file = openat(side->folder, draft, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (file < 0)
        return -1;
    bool written = write(file, call->data, call->size) >= 0 && fchmod(file, mode) == 0;
    if (close(file) != 0 || !written)
        return -1;
    return renameat(side->folder, draft, side->folder, call->name);
}

static long do_chmod(struct side *side, const struct call *call)
{
    static const mode_t modes[] = {0644, 0644, 0755, 0755, 0444, 0555};
    return fchmodat(side->folder, call->name, modes[call->choice % COUNT_OF(modes)], 0);
}

static long summary(const struct stat *status)
{
    return (long)status->st_size << 14 | (long)status->st_nlink << 12 | (status->st_mode & 07777);
}

static long do_stat(struct side *side, const struct call *call)
{
    struct stat status;
    return fstatat(side->folder, call->name, &status, 0) ? -1 : summary(&status);
}

static long do_fstat(struct side *side, const struct call *call)
{
    struct stat status;
    return fstat(side->handles[call->handle], &status) ? -1 : summary(&status);
}

static long do_list(struct side *side, const struct call *call)
{
    (void)call;
    struct dirent **entries;
    int count = scandirat(side->folder, ".", &entries, NULL, alphasort);
    if (count < 0)
        return -1;
    for (int i = 0; i < count; i++) {
        size_t size = strlen(entries[i]->d_name) + 1;
        memcpy(side->seen + side->seen_size, entries[i]->d_name, size);
        side->seen_size += size;
        free(entries[i]);
    }
    free(entries);
    return count;
}

static const struct operation {
    const char *name;
    unsigned percent;
    long (*run)(struct side *side, const struct call *call);
} operations[] = {
    {"open", 14, do_open},
    {"close", 3, do_close},
    {"write", 22, do_write},
    {"read", 12, do_read},
    {"read whole", 10, do_read_whole},
    {"ftruncate", 4, do_truncate},
    {"truncate", 2, do_truncate_by_name},
    {"mmap", 3, do_map},
    {"fsync", 1, do_fsync},
    {"unlink", 3, do_unlink},
    {"rename", 4, do_rename},
    {"save", 3, do_save},
    {"chmod", 3, do_chmod},
    {"stat", 8, do_stat},
    {"fstat", 6, do_fstat},
    {"list", 2, do_list},
};

static const struct operation *pick_operation(uint64_t *seed)
{
    const struct operation *operation = operations;
    for (uint32_t roll = unit_random(seed) % 100; roll >= operation->percent; operation++)
        roll -= operation->percent;
    return operation;
}

/* Small, anywhere, near a sector's end or near the limit; up to `most`. */
static size_t pick_size(uint64_t *seed, size_t most)
{
    size_t any = unit_random(seed);
    size_t sizes[] = {any % 600, any % LIMIT, (any % 63 + 1) * 512 - 1 + any % 3, most - any % 5};
    return sizes[unit_random(seed) % COUNT_OF(sizes)];
}

static void pick_name(uint64_t *seed, char name[16])
{
    unsigned number = unit_random(seed) % NAMES;
    snprintf(name, 16, number % 2 ? "f%02u" : "fourteen%02u.txt", number);
}

static struct call pick_call(uint64_t *seed, const uint8_t *noise)
{
    struct call call;
    pick_name(seed, call.name);
    pick_name(seed, call.other);
    call.handle = unit_random(seed) % HANDLES;
    call.choice = unit_random(seed);
    call.offset = (off_t)pick_size(seed, LIMIT + 2);
    call.size = pick_size(seed, LIMIT);
    call.data = noise + unit_random(seed) % LIMIT;
    return call;
}

static long run(const struct operation *operation, struct side *side, const struct call *call)
{
    side->seen_size = 0;
    long result = operation->run(side, call);
    return result < 0 ? -errno : result;
}

static bool shuffle(struct side *mount, struct side *host, uint64_t seed, long count)
{
    static uint8_t noise[2 * LIMIT];
    /*
     * With no byte over 0x7F nothing looks like a program, which the mount would mark executable.
     */
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = unit_random(&seed) & 0x7F;

    long successes = 0;
    for (long step = 0; step < count; step++) {
        const struct operation *operation = pick_operation(&seed);
        struct call call = pick_call(&seed, noise);
        long expected = run(operation, host, &call);
        long actual = run(operation, mount, &call);
        if (actual != expected || mount->seen_size != host->seen_size ||
            memcmp(mount->seen, host->seen, host->seen_size) != 0) {
            fprintf(stderr, "call %ld, %s of %s or handle %u, differs: mount %ld, host %ld\n", step,
                    operation->name, call.name, call.handle, actual, expected);
            return false;
        }
        successes += actual >= 0;
    }
    printf("%ld of %ld calls succeeded\n", successes, count);
    return successes * SUCCESSES_WANTED >= count;
}

static bool open_side(struct side *side, const char *path)
{
    memset(side->handles, -1, sizeof side->handles);
    side->folder = open(path, O_RDONLY | O_DIRECTORY);
    return side->folder >= 0;
}

int main(int argc, char **argv)
{
    static struct side mount, host;
    if (argc != 5 || !open_side(&mount, argv[1]) || !open_side(&host, argv[2])) {
        fputs("usage: shuffle MOUNT FOLDER SEED COUNT\n", stderr);
        return 2;
    }
    umask(022);
    signal(SIGXFSZ, SIG_IGN);
    if (setrlimit(RLIMIT_FSIZE, &(struct rlimit){LIMIT, LIMIT}) != 0)
        return 2;
    return !shuffle(&mount, &host, strtoull(argv[3], NULL, 10), strtol(argv[4], NULL, 10));
}
