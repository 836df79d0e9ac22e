#include "tools/mount/run.h"

#include "dzfs/check/check.h"
#include "dzfs/disk.h"
#include "fuse/session.h"
#include "fuse/sync.h"
#include "fuse/watchdog.h"
#include "tools/cli/output.h"
#include "tools/image/image.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

struct mount {
    struct mount_options options;
    char image[PATH_MAX], folder[PATH_MAX]; /* absolute */
    char fuse_options[64];
    bool in_background;
};

static void report(const void *context, const char *message)
{
    const struct mount *mount = context;
    if (mount->in_background)
        syslog(LOG_DAEMON | LOG_WARNING, "%s: %s", mount->image, message);
    else
        cli_error("%s: %s", mount->options.image, message);
}

static int refuse(const struct mount *mount, const char *cause)
{
    cli_error("%s: cannot mount on %s: %s", mount->options.image, mount->options.folder, cause);
    return CLI_FAILED;
}

static bool has_flag(const struct mount *mount, enum mount_flag flag)
{
    return mount->options.flags & flag;
}

/* Whether the only user who can get in owns every file, and the umask takes nothing from them. */
static bool is_private(const struct mount *mount)
{
    return !has_flag(mount, MOUNT_ALLOW_OTHER) && mount->options.uid == getuid() &&
           !(mount->options.umask & S_IRWXU);
}

static struct session *attach(struct mount *mount, struct fs *fs)
{
    snprintf(mount->fuse_options, sizeof mount->fuse_options, "%s%s%s%s",
             has_flag(mount, MOUNT_READ_ONLY) ? "ro" : "rw",
             has_flag(mount, MOUNT_SYNC) ? ",sync" : "",
             has_flag(mount, MOUNT_NO_EXEC) ? ",noexec" : "",
             has_flag(mount, MOUNT_ALLOW_OTHER) ? ",allow_other" : "");
    struct session_config config = {
        .image = mount->image,
        .folder = mount->folder,
        .partition = mount->options.partition ? mount->options.partition : 1,
        .options = mount->fuse_options,
        .kernel_checks_modes = !is_private(mount),
    };
    char why[SESSION_WHY_SIZE];
    struct session *session = session_mount(fs, &config, why);
    if (!session)
        refuse(mount, why);
    return session;
}

static int serve(struct mount *mount, struct fs *fs)
{
    struct session *session = attach(mount, fs);
    if (!session)
        return CLI_FAILED;
    if (!mount->options.foreground && !session_go_to_background()) {
        session_close(session);
        return refuse(mount, "cannot go to the background; try -f");
    }
    mount->in_background = !mount->options.foreground;

    enum session_end end = session_serve(session);
    if (end == SESSION_BROKEN)
        report(mount, "lost the connection to the kernel");
    /* In this order, the folder is gone only once the image is whole. */
    int error = fs_finish(fs, end != SESSION_UNMOUNTED);
    session_close(session);
    return error || end == SESSION_BROKEN ? CLI_FAILED : CLI_DONE;
}

static int serve_watched(struct mount *mount, struct fs *fs)
{
    int watchdog = watchdog_start(mount->folder);
    if (watchdog < 0)
        return refuse(mount, strerror(errno));
    int status = serve(mount, fs);
    watchdog_stop(watchdog);
    return status;
}

/*
 * The kernel unmounts without waiting for the daemon, so a card must be safe to pull before then.
 */
static bool is_block_device(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISBLK(status.st_mode);
}

static bool is_hidden(const struct mount *mount, const char *path)
{
    size_t length = strlen(mount->folder);
    return strncmp(path, mount->folder, length) == 0 && path[length] == '/';
}

static bool hides_image(const struct mount *mount)
{
    return is_hidden(mount, mount->image);
}

static int serve_volume(struct mount *mount, struct dzfs_share *share, dzfs_volume *volume)
{
    const struct dzfs_device *device = dzfs_share_device(share);
    image_warn_of_links(mount->options.image, device);
    if (dzfs_looks_damaged(volume))
        cli_warning("%s: the disk is damaged or truncated; 'dzfs fsck' says how",
                    mount->options.image);
    /* A gzip image is written back by its path, and the daemon would wait for itself to answer. */
    if (hides_image(mount) && device->deferred && !device->read_only)
        return refuse(mount, "that would hide the gzip image; choose another folder, or use -o ro");
    if (mount->options.fake)
        return CLI_DONE;

    struct fs_config config = {
        .share = share,
        .uid = mount->options.uid,
        .gid = mount->options.gid,
        .umask = mount->options.umask,
        .read_only = has_flag(mount, MOUNT_READ_ONLY),
        .show_deleted = has_flag(mount, MOUNT_DELETED),
        .eager = has_flag(mount, MOUNT_FLUSH) || is_block_device(mount->image),
        .synchronous = has_flag(mount, MOUNT_SYNC),
        .no_editors = has_flag(mount, MOUNT_NO_EDITORS),
        .report = report,
        .context = mount,
    };
    struct fs *fs = fs_new(volume, &config);
    if (!fs)
        return refuse(mount, strerror(ENOMEM));
    int status = has_flag(mount, MOUNT_AUTO_UNMOUNT) ? serve_watched(mount, fs) : serve(mount, fs);
    fs_free(fs);
    return status;
}

/* As mount(8) does with a write-protected disk. */
static void fall_back_to_read_only(struct mount *mount)
{
    const char *image = mount->options.image;
    if (has_flag(mount, MOUNT_READ_ONLY) || access(image, R_OK) != 0 || access(image, W_OK) == 0)
        return;
    cli_warning("%s: cannot be written, so it is mounted read-only", image);
    mount->options.flags |= MOUNT_READ_ONLY;
}

static unsigned open_flags(const struct mount *mount)
{
    return (has_flag(mount, MOUNT_READ_ONLY) ? 0U : DZFS_OPEN_WRITE) |
           (has_flag(mount, MOUNT_SYNC) ? 0U : DZFS_OPEN_LAZY) |
           (has_flag(mount, MOUNT_ALL_SLOTS) ? DZFS_OPEN_ALL_SLOTS : 0U);
}

/* An image that is a symbolic link is used through the link, which may come to lead elsewhere. */
static void prefer_link(struct mount *mount)
{
    const char *given = mount->options.image, *name = basename(given);
    char folder[PATH_MAX], real[PATH_MAX], link[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - given), given);
    if (hides_image(mount) || is_block_device(given) || !realpath(folder, real) ||
        snprintf(link, sizeof link, "%s/%s", real[1] ? real : "", name) >= PATH_MAX)
        return;
    if (!is_hidden(mount, link))
        memcpy(mount->image, link, sizeof link);
}

/* Returns a libdzfs error. */
static int open_and_serve(struct mount *mount, int *status)
{
    if (!realpath(mount->options.image, mount->image))
        return -errno;
    prefer_link(mount);
    unsigned flags = (has_flag(mount, MOUNT_READ_ONLY) ? 0U : DZFS_SHARE_WRITE) |
                     (hides_image(mount) ? DZFS_SHARE_PIN_FOLDER : 0U);
    struct dzfs_share *share;
    int error = dzfs_share_open(mount->image, flags, mount->options.partition, &share);
    if (error)
        return error;
    dzfs_volume *volume;
    error = dzfs_open_device(dzfs_share_device(share), open_flags(mount), mount->options.partition,
                             &volume);
    if (!error) {
        *status = serve_volume(mount, share, volume);
        (void)dzfs_close(volume); /* fs_finish() has synced it, and reported any failure */
    }
    dzfs_share_close(share);
    return error;
}

/* Returns 0 or an errno. */
static int resolve_folder(struct mount *mount)
{
    struct stat status;
    if (!realpath(mount->options.folder, mount->folder) || stat(mount->folder, &status) != 0)
        return errno;
    return S_ISDIR(status.st_mode) ? 0 : ENOTDIR;
}

/* A closed standard stream's number would go to the image, which the background then closes. */
static void occupy_standard_streams(void)
{
    int file;
    do
        file = open("/dev/null", O_RDWR);
    while (file >= 0 && file <= STDERR_FILENO);
    if (file >= 0)
        close(file);
}

int mount_run(const struct mount_options *options)
{
    struct mount mount = {.options = *options};
    occupy_standard_streams();
    int error = resolve_folder(&mount);
    if (error == ENOTCONN)
        return refuse(&mount, "an earlier mount there has died; clear it with 'fusermount3 -u'");
    if (error)
        return refuse(&mount, strerror(error));

    fall_back_to_read_only(&mount);
    int status = CLI_FAILED;
    error = open_and_serve(&mount, &status);
    if (error)
        image_error(options->image, NULL, error);
    return status;
}
