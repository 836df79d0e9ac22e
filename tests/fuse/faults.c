/*
 * faults IMAGE MOUNT MODEL [flush]: makes each kind of call on a real mount, with each of the
 * daemon's host calls failing in turn: once, and then for good. The model is a host folder, which
 * gets only the calls that succeeded. The paths are absolute; an IMAGE ending in .gz is gzip.
 */
#include "dzfs/dzfs.h"
#include "tests/fuse/faulty_mount.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define HELD "calendar.bin.part"
#define SLOTS 18
#define FILLERS 14 /* deleted files, which put "far" in the table's second sector */
#define VIEW_SIZE 512

enum call {
    NEW_DISK, /* no call: the steps that follow start from a disk of a, b and far */
    OPEN,
    WRITE,
    READ,
    FSYNC,
    CLOSE,
    LIST,
    UNLINK,
    RENAME,
    TRUNCATE,
    CHMOD,
    SET_TIME,
    SET_TYPE,
    MKNOD,
    SYNC_FOLDER,
};

static const struct step {
    enum call call;
    int number;
    const char *name, *other;
} steps[] = {
    {NEW_DISK, 0, "", ""},
    {OPEN, O_RDONLY, "a", ""},
    {READ, 0, "a", ""},
    {CLOSE, 0, "a", ""},
    {LIST, 0, "", ""},
    {TRUNCATE, 900, "a", ""},

    {NEW_DISK, 0, "", ""},
    {OPEN, O_WRONLY | O_TRUNC, "a", ""},
    {WRITE, 0, "a", "replaced"},
    {CLOSE, 0, "a", ""},
    {SYNC_FOLDER, 0, "", ""},

    {NEW_DISK, 0, "", ""},
    {OPEN, O_WRONLY | O_APPEND, "a", ""},
    {WRITE, 0, "a", " and more"},
    {FSYNC, 0, "a", ""},
    {CLOSE, 0, "a", ""},

    {NEW_DISK, 0, "", ""},
    {TRUNCATE, 2, "far", ""},
    {CHMOD, 0755, "a", ""},

    {NEW_DISK, 0, "", ""},
    {SET_TIME, 0, "a", ""},
    {SET_TYPE, 0, "b", ""},

    {NEW_DISK, 0, "", ""},
    {RENAME, 0, "a", "c"},
    {RENAME, 0, "c", "b"},

    {NEW_DISK, 0, "", ""},
    {RENAME, 0, "b", "far"},

    {NEW_DISK, 0, "", ""},
    {OPEN, O_WRONLY | O_CREAT, HELD, ""},
    {WRITE, 0, HELD, "held"},
    {CLOSE, 0, HELD, ""},
    {RENAME, 0, HELD, "far"},

    {NEW_DISK, 0, "", ""},
    {MKNOD, 0, "c", ""},

    {NEW_DISK, 0, "", ""},
    {UNLINK, 0, "b", ""},
    {OPEN, O_WRONLY | O_CREAT, "b", ""},
    {WRITE, 0, "b", "new"},
    {CLOSE, 0, "b", ""},
};
#define STEPS (sizeof steps / sizeof *steps)

struct side {
    const char *folder;
    int file;
};

static const char *image;
static bool eager;
static struct side mount, model;

/* ---- Making the calls ---- */

static int list(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return -1;
    int result = readdir(listing) ? 0 : -1;
    closedir(listing);
    return result;
}

static int sync_folder(const char *folder)
{
    int file = open(folder, O_RDONLY);
    int result = fsync(file);
    close(file);
    return result;
}

static int close_file(struct side *side)
{
    int file = side->file;
    side->file = -1;
    return file < 0 ? 0 : close(file);
}

static long make_call(struct side *side, const struct step *step)
{
    static const struct timespec times[] = {{1700000000, 0}, {1700000000, 0}};
    char path[PATH_MAX], other[PATH_MAX], byte;
    snprintf(path, sizeof path, "%s/%s", side->folder, step->name);
    snprintf(other, sizeof other, "%s/%s", side->folder, step->other);
    switch (step->call) {
    case OPEN:
        return side->file = open(path, step->number, 0644);
    case WRITE:
        return write(side->file, step->other, strlen(step->other));
    case READ:
        return read(side->file, &byte, 1);
    case FSYNC:
        return fsync(side->file);
    case CLOSE:
        return close_file(side);
    case LIST:
        return list(side->folder);
    case UNLINK:
        return unlink(path);
    case RENAME:
        return rename(path, other);
    case TRUNCATE:
        return truncate(path, step->number);
    case CHMOD:
        return chmod(path, (mode_t)step->number);
    case SET_TIME:
        return utimensat(AT_FDCWD, path, times, 0);
    case SET_TYPE: /* the model may have no extended attributes */
        return side == &model ? 0 : setxattr(path, "user.dzfs.type", "BAS", 3, 0);
    case MKNOD:
        return mknod(path, S_IFREG | 0644, 0);
    default:
        return sync_folder(side->folder);
    }
}

/* ---- Looking. A view has a line for each file, with its contents and its execute bit ---- */

static const char *const names[] = {"a", "b", "c", "far", HELD};
#define NAMES (sizeof names / sizeof *names)

struct view {
    char files[VIEW_SIZE];
    char details[VIEW_SIZE]; /* types and times, which the model lacks */
};

static void describe(struct view *view, const char *name, const char *data, long size, bool e)
{
    size_t used = strlen(view->files);
    snprintf(view->files + used, VIEW_SIZE - used, "%s: %ld '%.20s'%s\n", name, size, data,
             e ? " E" : "");
}

static void add_details(struct view *view, int type, long time)
{
    size_t used = strlen(view->details);
    snprintf(view->details + used, VIEW_SIZE - used, "%d %ld, ", type, time);
}

static struct view view_folder(const struct side *side)
{
    struct view view = {0};
    for (size_t i = 0; i < NAMES; i++) {
        char path[PATH_MAX], data[32] = "", type[8] = "";
        struct stat status;
        snprintf(path, sizeof path, "%s/%s", side->folder, names[i]);
        int file = open(path, O_RDONLY);
        if (file < 0 && errno == ENOENT)
            continue;
        if (file < 0 || fstat(file, &status) != 0 || read(file, data, sizeof data - 1) < 0) {
            describe(&view, names[i], strerror(errno), -1, false);
        } else {
            (void)fgetxattr(file, "user.dzfs.type", type, sizeof type);
            describe(&view, names[i], data, (long)status.st_size, status.st_mode & S_IXUSR);
            add_details(&view, type[0], (long)status.st_mtime);
        }
        if (file >= 0)
            close(file);
    }
    return view;
}

static struct view view_disk(void)
{
    struct view view = {0};
    dzfs_volume *volume;
    int error = dzfs_open(image, 0, 0, &volume);
    if (error)
        describe(&view, "the image", dzfs_strerror(error), -1, false);
    for (size_t i = 0; !error && i < NAMES; i++) {
        struct dzfs_stat entry;
        char data[32] = "";
        if (dzfs_lookup(volume, strcmp(names[i], HELD) ? names[i] : "unsaved-1", &entry))
            continue;
        error = dzfs_read(volume, entry.slot, data, entry.size < 31 ? entry.size : 31);
        describe(&view, names[i], data, error ? -1 : (long)entry.size,
                 entry.meta.attributes & DZFS_ATTR_EXECUTABLE);
        add_details(&view, entry.meta.type, (long)dzfs_time_to_unix(entry.meta.modified, true));
    }
    dzfs_close(volume);
    return view;
}

/* ---- Trials ---- */

static struct trial {
    size_t step;
    long calls;
    bool lasting;
} trial;

static unsigned long trials, refusals;

static _Noreturn void give_up(const char *what, const char *actual, const char *expected)
{
    fprintf(stderr, "step %zu, host call %ld%s: %s\n%s\nand not\n%s\n", trial.step, trial.calls,
            trial.lasting ? " and on" : "", what, actual, expected);
    close_file(&mount);
    faulty_mount_stop();
    exit(1);
}

static void demand(const char *what, const char *actual, const char *expected)
{
    if (strcmp(actual, expected) != 0)
        give_up(what, actual, expected);
}

static void demand_unchanged(const char *what, struct view now, const struct view *before)
{
    demand(what, now.files, before->files);
    demand(what, now.details, before->details);
}

static void must_work(const struct step *step)
{
    if (make_call(&mount, step) < 0 || make_call(&model, step) < 0)
        give_up("with a healthy host, a call gave", strerror(errno), "success");
}

static bool make_disk_and_model(void)
{
    char path[PATH_MAX];
    for (size_t i = 0; i < NAMES; i++) {
        snprintf(path, sizeof path, "%s/%s", model.folder, names[i]);
        unlink(path);
    }
    unlink(image);
    dzfs_volume *volume;
    if (dzfs_mkfs(image, (65 + 64 * SLOTS) * 512UL, NULL) ||
        dzfs_open(image, DZFS_OPEN_WRITE | DZFS_OPEN_BATCH, 0, &volume))
        return false;
    int error = 0;
    for (int slot = 0; slot <= FILLERS + 2 && !error; slot++) {
        char filler[] = {'f', (char)('a' + slot), '\0'};
        const char *name = slot < 2 ? names[slot] : slot > FILLERS + 1 ? "far" : filler;
        error = dzfs_write(volume, name, name, strlen(name), NULL, 0);
        if (name != filler) {
            make_call(&model, &(struct step){OPEN, O_WRONLY | O_CREAT, name, ""});
            make_call(&model, &(struct step){WRITE, 0, name, name});
            close_file(&model);
        }
    }
    for (int slot = 2; slot <= FILLERS + 1 && !error; slot++)
        error = dzfs_remove(volume, (char[]){'f', (char)('a' + slot), '\0'});
    return dzfs_close(volume) == 0 && !error;
}

/* Mounts a new disk, and makes the calls that come before this trial's. */
static void begin(void)
{
    if (!make_disk_and_model() || !faulty_mount_start(image, mount.folder, eager)) {
        fputs("cannot make and mount a disk\n", stderr);
        exit(2);
    }
    size_t first = trial.step;
    while (steps[first - 1].call != NEW_DISK)
        first--;
    for (size_t i = first; i < trial.step; i++)
        must_work(&steps[i]);
}

static void end(void)
{
    close_file(&mount);
    close_file(&model);
    if (!faulty_mount_stop())
        give_up("the daemon", "crashed", "ended");
}

/* Whether the disk must now have just what the mount shows. */
static bool is_settled(void)
{
    return mount.file < 0;
}

/* Returns false if the call took effect, as it may when the host will not let it be taken back. */
static bool check_failure(const struct view *shown, const struct view *stored)
{
    const struct step *step = &steps[trial.step];
    bool stores_contents = step->call == CLOSE || step->call == FSYNC;
    struct view folder = view_folder(&mount);
    struct view disk = view_disk();
    refusals++;
    if (trial.lasting && !stores_contents && memcmp(&disk, stored, sizeof disk) != 0) {
        demand("the mount, unlike the disk, has", folder.files, disk.files);
        return false;
    }
    demand_unchanged("after a failed call the mount has", folder, shown);
    /* The release that follows a close() tries again, and an fsync() may fail after storing. */
    if (!stores_contents || strcmp(disk.files, shown->files) != 0)
        demand_unchanged("after a failed call the disk has", disk, stored);
    return true;
}

/* Returns whether the failure came, which it does not once `calls` is more than the step makes. */
static bool run_trial(void)
{
    const struct step *step = &steps[trial.step];
    begin();
    struct view shown = view_folder(&mount);
    struct view stored = view_disk();
    faulty_mount_arm(trial.calls, trial.lasting);
    bool worked = make_call(&mount, step) >= 0;
    faulty_mount_disarm();
    bool injected = faulty_mount_has_failed();
    trials += injected;
    bool as_model = true;

    if (worked) {
        make_call(&model, step);
        demand("the mount has", view_folder(&mount).files, view_folder(&model).files);
        if (is_settled() || step->call == FSYNC)
            demand("the disk has", view_disk().files, view_folder(&model).files);
    } else if (!injected) {
        give_up("with a healthy host, a call gave", strerror(errno), "success");
    } else {
        as_model = check_failure(&shown, &stored);
    }

    /* Once the host is well again, so is the mount. But a failed sync is never forgotten. */
    if (as_model && !faulty_mount_sync_has_failed()) {
        for (size_t i = trial.step + worked; i < STEPS && (i <= trial.step || !is_settled()); i++)
            must_work(&steps[i]);
        if (sync_folder(mount.folder) != 0)
            give_up("afterwards, a sync gave", strerror(errno), "success");
        demand("in the end the disk has", view_disk().files, view_folder(&model).files);
    }
    end();
    return injected;
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fputs("usage: faults IMAGE MOUNT MODEL [flush]\n", stderr);
        return 2;
    }
    image = argv[1];
    mount = (struct side){argv[2], -1};
    model = (struct side){argv[3], -1};
    eager = argc > 4;
    umask(022);
    for (trial.step = 0; trial.step < STEPS; trial.step++) {
        bool injected = steps[trial.step].call != NEW_DISK;
        for (trial.calls = 0; injected; trial.calls++) {
            trial.lasting = false;
            injected = run_trial();
            trial.lasting = true;
            if (injected)
                run_trial();
        }
    }
    printf("%lu failures were injected, and %lu calls were refused\n", trials, refusals);
    return refusals < STEPS;
}
